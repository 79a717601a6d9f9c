// @ts-check
// The player's lesson and pictures, from inside an exported file. lessons/live-source.js is its twin on the site.

import { setLabel } from "../dom.js";
import { joined, split } from "../lessons/links.js";
import { ring } from "../lessons/pointer.js";
import { stillOf } from "../lessons/still.js";
import { find } from "../lessons/text.js";
import { recall, remember } from "../memory.js";
import { packedPicture } from "./packed.js";
import { showSliders } from "./sliders.js";

const REMEMBER_MS = 300; // Safari refuses more than a hundred changes to its history in ten seconds.

/** @typedef {import("../lessons/beats.js").Beat} Beat */
/** @typedef {{title: string, view: string, diagram: string, play: string, sliders: import("./sliders.js").Slider[], shots: number[], at: number[]}} Reel The pictures at every combination of stops, the last slider changing fastest, and the stops of the step's own. */
/** @typedef {{steps: {start: Reel, outcome: Reel | null}[], paths: string[], diagrams: Record<string, string>}} Contents Made by sinkevo/lessons/plan.py. */

/** @param {Reel} reel */
const shotOf = ({ sliders, shots }, /** @type {number[]} */ at) => shots[sliders.reduce((place, { texts }, which) => place * texts.length + at[which], 0)];

/** The stops that give the reel's picture at `place`. @param {Reel} reel @param {number} place */
function stopsOf({ sliders }, place) {
  const sizes = sliders.map(({ texts }) => texts.length);
  return sizes.map((size, which) => Math.floor(place / sizes.slice(which + 1).reduce((all, one) => all * one, 1)) % size);
}

/** Its events are those of LiveSource. */
export class FileSource extends EventTarget {
  /** @type {import("../lessons/text.js").Lesson} */
  own = JSON.parse(find("#coach").dataset.lesson ?? "");
  name = this.own.builtIn;
  suggested = this.name;
  site = ""; // There is none to link to.
  /** @type {import("../lessons/live-source.js").LiveSource["shown"]} */
  shown = null;
  /** The query of a step's picture, until the student changes that picture. @type {string | null} */
  #showing = null;
  /** @type {Beat} */
  #beat = { step: 0, told: false };
  #now = { path: "", view: "" };
  #remembering = 0;

  /** @param {Contents} contents @param {import("./screen.js").Screen} screen */
  constructor(contents, screen) {
    super();
    this.contents = contents;
    this.screen = screen;
    screen.addEventListener("settled", (event) => {
      const { path, view } = this.#now;
      this.shown = { view, results: /** @type {CustomEvent} */ (event).detail.results, path: async () => path };
      this.dispatchEvent(new Event("settled"));
    });
    screen.plot.addEventListener("drawn", () => ring(screen.plot, this.#showing ?? ""));
  }

  get explored() {
    return this.#showing === null;
  }

  async lesson() {
    return this.own;
  }

  isSet() {
    return true;
  }

  draws() {
    return true;
  }

  /** @param {unknown} _steps @param {Beat | null} beat */
  turnTo(_steps, beat) {
    if (beat) this.#beat = { ...beat, step: Math.min(beat.step, this.own.steps.length - 1) };
  }

  /** @param {string} query */
  async show(query) {
    this.#showing = query;
    ring(this.screen.plot);
    await this.#put(this.#reel, this.#reel.at);
  }

  /** Go to a picture of this step, if the file has it. @param {string} query */
  async open(query) {
    const reel = this.#reel;
    const place = reel.shots.findIndex((shot) => split(this.contents.paths[shot]).query === query);
    if (place < 0) return;
    this.#leave();
    await this.#put(reel, stopsOf(reel, place));
  }

  /** After a reload: the picture that the student had made, or else the step's. */
  async restore() {
    await this.open(split(recall("picture") ?? "").query);
    if (!this.#now.path) await this.#put(this.#reel, this.#reel.at);
  }

  letGo() {
    this.#showing = null;
    ring(this.screen.plot);
  }

  async path() {
    return this.#now.path;
  }

  /** For a hand-in. @param {string} path A step's link, or one that `path` gave. */
  async still(path) {
    const { steps, paths } = this.contents;
    const linked = this.own.steps.flatMap((step, index) => /** @type {const} */ (["start", "outcome"]).map((which) => ({ link: step[which], reel: steps[index][which] })));
    const reel = linked.find(({ link }) => link && joined(link) === path)?.reel;
    const { wide, verdict } = await packedPicture(reel ? shotOf(reel, reel.at) : paths.indexOf(path), false);
    return stillOf(wide, verdict, split(path).query);
  }

  /** @param {string} id */
  labelBy(id) {
    this.screen.plot.canvas.setAttribute("aria-labelledby", id);
  }

  /** @param {string} text */
  notify(text) {
    find("#coach-note").textContent = text;
  }

  get #reel() {
    const { start, outcome } = this.contents.steps[this.#beat.step];
    return (this.#beat.told && outcome) || start;
  }

  #leave() {
    this.letGo();
    this.dispatchEvent(new Event("explored"));
  }

  /** @param {Reel} reel @param {number[]} at */
  #put(reel, at) {
    const play = find('[data-action="play"]');
    play.hidden = !reel.play;
    setLabel(play, reel.play);
    find("#view-title").textContent = reel.title;
    find("#diagram").innerHTML = this.contents.diagrams[reel.diagram] ?? ""; // From sinkevo's own files.
    showSliders(reel.sliders, at, (moved) => (this.#leave(), this.#draw(reel, moved, false)));
    return this.#draw(reel, at, true);
  }

  /** @param {Reel} reel @param {number[]} at @param {boolean} afresh */
  #draw(reel, at, afresh) {
    const shot = shotOf(reel, at);
    this.#now = { path: this.contents.paths[shot], view: reel.view };
    clearTimeout(this.#remembering);
    this.#remembering = setTimeout(() => remember("picture", this.#now.path), REMEMBER_MS);
    return this.screen.show(shot, reel.view, afresh);
  }
}
