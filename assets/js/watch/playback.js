// @ts-check
// Plays the film of the picture that has just been drawn, on its scene and its chart, with Play and Step.

import { buttonFor, onAction, prefersStillness, setLabel } from "../dom.js";
import { Film } from "./film.js";
import { Scene } from "./scene.js";
import { Trails } from "./trails.js";

export class Playback {
  scene = new Scene(/** @type {HTMLElement} */ (document.querySelector("#current .watch-scene")));
  rewind = true; // Whether the next film starts from its beginning.
  resume = !prefersStillness(); // Whether the scene is to play when it can: the student has not paused it.

  /** @param {import("../plot.js").Plot} plot */
  constructor(plot) {
    const { scene } = this;
    const playButton = /** @type {HTMLElement} */ (buttonFor("watch-play"));
    this.plot = plot;
    this.trails = new Trails(plot);

    function showState() {
      playButton.ariaPressed = String(scene.playing);
      setLabel(playButton, scene.playing ? "Pause" : scene.ended ? "Replay" : "Play");
    }
    scene.addEventListener("state", showState);
    scene.addEventListener("frame", () => {
      this.trails.draw(scene.frame, scene.film?.last ?? 0);
      if (!scene.playing) showState();
    });
    onAction("watch-play", () => {
      if (scene.ended) scene.seek(0);
      scene.play((this.resume = !scene.playing));
    });
    matchMedia("(prefers-reduced-motion: reduce)").addEventListener("change", ({ matches }) => matches && scene.play((this.resume = false)));
    onAction("watch-step", () => {
      this.resume = false;
      scene.step();
    });
  }

  load() {
    const { scene, plot } = this;
    const { meta } = plot.graph.layout;
    plot.canvas.classList.remove("unfolding");
    if (!meta.film) return;
    scene.box.classList.toggle("with-portrait", meta.count > 1);
    this.trails.load();
    scene.load(new Film(meta.film), this.rewind ? 0 : undefined);
    if (scene.playing !== (this.resume && !scene.ended)) scene.play(!scene.playing);
  }
}
