// @ts-check
// The player's lessons and pictures, from the page's controls and the server. The player knows no other way to them.

import { call } from "../api.js";
import { ring } from "./pointer.js";
import { openWhole, pathOf } from "./settings.js";
import { find } from "./text.js";

/** Events: "explored" (the student has changed a step's picture) and "settled" (`shown` is the finished picture of the present settings). */
export class LiveSource extends EventTarget {
  /** The page's own lesson. @type {import("./text.js").Lesson} */
  own = JSON.parse(find("#coach").dataset.lesson ?? "");
  /** @type {{view: string, results: import("./goals.js").Results, path: () => Promise<string>} | null} */
  shown = null;
  /** The query of a step's picture, until the student changes that picture. @type {string | null} */
  #showing = null;
  /** The settings that this query stands for, once they are known. @type {string | null} */
  #asOpened = null;
  /** The comparison that a step has pinned, which leaves with it. */
  #pinned = null;

  /** @param {import("../settings.js").Settings} settings @param {import("../stage.js").Stage} stage @param {import("../pin.js").Pin} pin */
  constructor(settings, stage, pin) {
    super();
    this.settings = settings;
    this.stage = stage;
    this.plot = stage.plot;
    this.pin = pin;
    /** @type {string} */
    this.slug = settings.spec.slug;
    settings.addEventListener("change", () => {
      if (!this.#asOpened || this.#asOpened === JSON.stringify(settings.request())) return;
      this.letGo();
      this.dispatchEvent(new Event("explored"));
    });
    stage.addEventListener("settled", (event) => {
      const { state, verdict } = /** @type {CustomEvent} */ (event).detail;
      this.shown = { view: state.view, results: verdict.results, path: () => pathOf(settings, state) };
      this.dispatchEvent(new Event("settled"));
    });
    for (const event of ["drawn", "relayout"]) this.plot.addEventListener(event, () => ring(this.plot, this.#asOpened ? (this.#showing ?? "") : ""));
  }

  /** Whether the picture is the student's, and not a step's. */
  get explored() {
    return this.#showing === null;
  }

  /** @param {string} name What stands for it in a link. @returns {Promise<import("./text.js").Lesson>} */
  async lesson(name) {
    return name === this.slug ? this.own : (await call("lesson/open", { name })).lesson;
  }

  /** From the next picture on, the axes leave room for another. @param {import("./text.js").Link | null} link */
  holdAxes(link) {
    this.stage.beside = link?.query;
  }

  /** Show a step's picture, with its rings. @param {string} query */
  async show(query) {
    [this.#showing, this.#asOpened] = [query, null];
    ring(this.plot);
    await this.open(query);
    if (this.#showing === query) this.#asOpened = JSON.stringify(this.settings.request());
  }

  /** Go to any picture of this page. @param {string} query */
  async open(query) {
    const beside = new URLSearchParams(query).get("pin");
    const [pinned] = await Promise.all([beside ? this.settings.read(beside) : null, openWhole(this.settings, query)]);
    if (pinned || (this.#pinned && this.pin.state === this.#pinned)) this.pin.set((this.#pinned = pinned), query);
  }

  /** The picture is no longer a step's. */
  letGo() {
    this.#showing = this.#asOpened = null;
    ring(this.plot);
  }

  /** The link to the picture that the student has made. */
  path() {
    return pathOf(this.settings);
  }

  /** @param {string} id Of the element that tells a screen reader what the picture is. */
  labelBy(id) {
    this.plot.canvas.setAttribute("aria-labelledby", id);
  }

  /** @param {string} text */
  notify(text) {
    this.settings.notify(text);
  }
}
