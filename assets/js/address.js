// The address bar always holds a link to what is on screen.

import { root } from "./dom.js";
import { recall, remember } from "./memory.js";

// Safari refuses more than 100 rewrites in 30 s.
const GAP_MS = 320;

export class Address {
  #shown = null;
  #timer = null;
  #written = -Infinity;
  #keepsTheme = new URLSearchParams(location.search).has("theme");

  constructor(stage, pin, panels) {
    Object.assign(this, { pin, panels });
    stage.addEventListener("shown", ({ detail }) => {
      this.#shown = detail;
      this.#schedule();
    });
    pin.addEventListener("change", () => this.#schedule());
    document.addEventListener("look", () => this.#schedule());
  }

  /** A click that opens another view, as on a map, makes an entry in the history, so that Back returns from it. */
  followHistory(settings) {
    settings.addEventListener("leap", () => {
      remember("leap", true);
      this.#write();
      history.pushState(history.state, "");
    });
    document.addEventListener("traversed", () => {
      if (!recall("leap")) return;
      clearTimeout(this.#timer);
      settings.open(location.search, recall("shown"));
    });
  }

  /** `modes` overrides present and embed, as in `{ embed: true }`. */
  link(modes = {}, state = this.#shown) {
    if (!state) return location.href.split("#")[0];
    const query = new URLSearchParams(state.link.query);
    this.panels.write(query);
    this.pin.write(query);
    if (modes.present ?? root.classList.contains("presenting")) query.set("present", "1");
    if (modes.embed ?? root.classList.contains("embedded")) query.set("embed", "1");
    if (this.#keepsTheme && root.dataset.theme) query.set("theme", root.dataset.theme);
    return `${location.origin}${location.pathname}?${query}`;
  }

  /** The parameters that are too long for a link. */
  leftOut(shown) {
    return [shown, this.pin.state].flatMap((state) => state?.link.left_out ?? []);
  }

  #schedule() {
    clearTimeout(this.#timer);
    const wait = this.#written + GAP_MS - performance.now();
    if (wait > 0) this.#timer = setTimeout(() => this.#schedule(), wait);
    else if (this.link() + location.hash !== location.href) this.#write();
  }

  #write() {
    this.#written = performance.now();
    // Not through dcc.Location, which would add a history entry and draw the page again.
    history.replaceState(history.state, "", this.link() + location.hash); // The fragment is the lesson's.
  }
}
