// @ts-check
// Which panels of a picture are shown: the main ones, all of them (Detail), or one enlarged.

import { preference, savePreference } from "./memory.js";

/** @param {string | null} text */
const flag = (text) => (text === null ? null : text === "1");

/** The event "change" says that the picture must be drawn again. */
export class Detail extends EventTarget {
  panel = "";
  #chosen;
  /** @type {boolean | null} A lesson's link decides only until the next link is opened. */
  #borrowed = null;

  /** @param {string} query The page's own link. */
  constructor(query) {
    super();
    this.#chosen = flag(new URLSearchParams(query).get("detail")) ?? preference("detail") === "1";
  }

  get on() {
    return this.#borrowed ?? this.#chosen;
  }

  toggle() {
    this.#chosen = !this.on;
    this.#borrowed = null;
    savePreference("detail", this.#chosen ? "1" : "0");
    this.enlarge("");
  }

  /** @param {string} panel A name, or "" for none. */
  enlarge(panel) {
    this.panel = panel;
    this.dispatchEvent(new Event("change"));
  }

  /** @param {string} query A link that is being opened, and so is drawn anyway. */
  follow(query) {
    const keys = new URLSearchParams(query);
    this.#borrowed = flag(keys.get("detail"));
    this.panel = keys.get("panel") ?? "";
  }

  /** @param {URLSearchParams} query Gets the keys that restore this. */
  write(query) {
    if (this.on) query.set("detail", "1");
    if (this.panel) query.set("panel", this.panel);
  }
}
