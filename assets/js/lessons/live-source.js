// @ts-check
// The player's lessons and pictures, from the page's controls and the server. export/file-source.js is its twin in a file.

import { call, prefix } from "../api.js";
import { partnerOf } from "./beats.js";
import { ring } from "./pointer.js";
import { openWhole, pathOf } from "./settings.js";
import { find } from "./text.js";

/** Events: "explored" (the student has changed a step's picture) and "settled" (`shown` is the finished picture of the present settings). */
export class LiveSource extends EventTarget {
  /** The page's own lesson. @type {import("./text.js").Lesson} */
  own = JSON.parse(find("#coach").dataset.lesson ?? "");
  /** The address of the site's root. */
  site = location.origin + prefix;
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
    /** What stands for its own lesson in a link: the page's slug. @type {string} */
    this.name = settings.spec.slug;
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

  /** The name of the lesson that the Lesson button starts: the preset's, if it has one. */
  get suggested() {
    return /** @type {HTMLSelectElement} */ (find("#preset")).selectedOptions[0]?.dataset.lesson ?? this.name;
  }

  /** @param {string} name What stands for it in a link. @returns {Promise<import("./text.js").Lesson>} */
  async lesson(name) {
    return name === this.name ? this.own : (await call("lesson/open", { name })).lesson;
  }

  /** Whether a lesson was set by someone, and is not just the page's own. @param {import("./text.js").Lesson} lesson */
  isSet({ builtIn }) {
    return builtIn !== this.name;
  }

  /** Whether a picture can be shown without leaving the page. @param {import("./text.js").Link} link */
  draws({ slug }) {
    return slug === this.name;
  }

  /** The pictures from now on are this beat's, and their axes leave room for its step's other one. @param {import("./text.js").Step[]} steps @param {import("./beats.js").Beat | null} beat */
  turnTo(steps, beat) {
    this.stage.beside = (beat && partnerOf(steps, beat))?.query;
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

  /** For a hand-in. @param {string} path @param {AbortSignal} signal */
  async still(path, signal) {
    return (await import("./pictures.js")).still(path, { signal });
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
