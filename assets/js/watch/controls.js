// @ts-check
// The view `watch` on a scenario's page: it has each new film played, and works the buttons that change the run.
// An intervention is a setting that holds a time, so a link replays it.

import { all, byId, onAction, prefersStillness } from "../dom.js";
import { Playback } from "./playback.js";

/** @param {import("../settings.js").Settings} settings @param {import("../stage.js").Stage} stage */
export function startWatch(settings, stage) {
  const playback = new Playback(stage.plot);
  const { scene } = playback;
  const buttons = /** @type {HTMLButtonElement[]} */ (all('[data-action="watch-event"]'));
  const chosen = /** @type {any} */ (settings);

  /** The times of an intervention in the film. @param {string} name */
  const timesOf = (name) => (scene.film?.cues ?? []).filter((cue) => cue.name === name).map(({ time }) => time);
  /** Unless it is spent: the times that it would have if its button were pressed now. @param {string} name */
  function pressedNow(name) {
    const earlier = timesOf(name).filter((time) => time <= scene.time);
    const spent = earlier.length >= chosen.spec.parameters[name].most || earlier.includes(scene.time);
    return !scene.film || spent || scene.time >= scene.film.longest ? null : [...earlier, scene.time];
  }

  scene.addEventListener("frame", () => {
    for (const button of buttons) {
      const spent = String(!pressedNow(String(button.dataset.name)));
      if (button.ariaDisabled !== spent) button.ariaDisabled = spent;
    }
  });

  settings.addEventListener("pending", () => (playback.rewind = true)); // A link, a preset or a lesson's step.
  settings.addEventListener("change", () => {
    const away = settings.view !== "watch" || settings.experimenting;
    if (away) scene.play(false);
    playback.rewind ||= away || (scene.ended && !scene.held);
  });
  new MutationObserver(() => (scene.held &&= byId("panel")?.dataset.state !== "error")).observe(/** @type {Node} */ (byId("panel")), { attributeFilter: ["data-state"] });
  stage.addEventListener("settled", () => (playback.rewind &&= settings.view !== "watch"));
  stage.addEventListener("shown", () => playback.load());

  onAction("watch-again", () => {
    for (const { dataset } of buttons) chosen.values[String(dataset.name)] = [];
    playback.rewind = true;
    playback.resume ||= !prefersStillness();
    settings.edit("seed", (Number(chosen.values.seed ?? chosen.state.values.seed) + 1) % 2 ** 53 || 1);
  });
  onAction("watch-event", (/** @type {HTMLElement} */ { dataset }) => {
    const times = pressedNow(String(dataset.name));
    if (!times || !scene.film || scene.held) return;
    scene.held = true;
    const needed = Math.min(Math.ceil(scene.time + scene.film.aftermath), scene.film.longest);
    if (needed > Number(chosen.state.values.duration)) chosen.values.duration = needed;
    settings.edit(String(dataset.name), times);
  });
}
