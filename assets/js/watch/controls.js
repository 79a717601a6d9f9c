// @ts-check
// The view `watch` on a scenario's page: it hands each new film to the scene, and works the buttons under it.
// An intervention is a setting that holds a time, so a link replays it.

import { all, buttonFor, byId, onAction, prefersStillness, setLabel } from "../dom.js";
import { Film } from "./film.js";
import { Scene } from "./scene.js";
import { Trails } from "./trails.js";

/** @param {import("../settings.js").Settings} settings @param {import("../stage.js").Stage} stage */
export function startWatch(settings, stage) {
  const box = /** @type {HTMLElement} */ (document.querySelector("#current .watch-scene"));
  const scene = new Scene(box);
  const trails = new Trails(stage.plot);
  const buttons = /** @type {HTMLButtonElement[]} */ (all('[data-action="watch-event"]'));
  const playButton = /** @type {HTMLElement} */ (buttonFor("watch-play"));
  const chosen = /** @type {any} */ (settings);
  let rewind = true; // Whether the next film starts from its beginning.
  let resume = !prefersStillness(); // Whether the scene is to play when it can: the student has not paused it.

  /** The times of an intervention in the film. @param {string} name */
  const timesOf = (name) => (scene.film?.cues ?? []).filter((cue) => cue.name === name).map(({ time }) => time);
  /** Unless it is spent: the times that it would have if its button were pressed now. @param {string} name */
  function pressedNow(name) {
    const earlier = timesOf(name).filter((time) => time <= scene.time);
    const spent = earlier.length >= chosen.spec.parameters[name].most || earlier.includes(scene.time);
    return !scene.film || spent || scene.time >= scene.film.longest ? null : [...earlier, scene.time];
  }

  function showState() {
    playButton.ariaPressed = String(scene.playing);
    setLabel(playButton, scene.playing ? "Pause" : scene.ended ? "Replay" : "Play");
  }

  scene.addEventListener("state", showState);
  scene.addEventListener("frame", () => {
    trails.draw(scene.frame, scene.film?.last ?? 0);
    for (const button of buttons) button.ariaDisabled = String(!pressedNow(String(button.dataset.name)));
    if (!scene.playing) showState();
  });

  settings.addEventListener("pending", () => (rewind = true)); // A link, a preset or a lesson's step.
  settings.addEventListener("change", () => {
    const away = settings.view !== "watch" || settings.experimenting;
    if (away) scene.play(false);
    rewind ||= away || (scene.ended && !scene.held);
  });
  new MutationObserver(() => (scene.held &&= byId("panel")?.dataset.state !== "error")).observe(/** @type {Node} */ (byId("panel")), { attributeFilter: ["data-state"] });
  stage.addEventListener("settled", () => (rewind &&= settings.view !== "watch"));
  stage.addEventListener("shown", () => {
    const { meta } = stage.plot.graph.layout;
    stage.plot.canvas.classList.remove("unfolding");
    if (!meta.film) return;
    box.classList.toggle("with-portrait", meta.count > 1);
    trails.load();
    scene.load(new Film(meta.film), rewind ? 0 : undefined);
    if (scene.playing !== (resume && !scene.ended)) scene.play(!scene.playing);
  });

  onAction("watch-play", () => {
    if (scene.ended) scene.seek(0);
    scene.play((resume = !scene.playing));
  });
  onAction("watch-step", () => {
    resume = false;
    scene.step();
  });
  onAction("watch-again", () => {
    for (const { dataset } of buttons) chosen.values[String(dataset.name)] = [];
    rewind = true;
    resume ||= !prefersStillness();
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
