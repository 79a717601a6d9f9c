// The picture, its verdict and its status line, kept in step with the settings.

import { call, explain, Refusal } from "./api.js";
import { buttonFor, byId, element, onAction, setLabel } from "./dom.js";
import { Plot } from "./plot.js";
import { Pump } from "./pump.js";
import { termLink } from "./terms.js";

const SLOW_MS = 700;
const RETRY_MS = 2000;
const WAITS = {
  plotly: "Loading the picture…",
  compiler: "Compiling the solvers. This happens only the first time, and takes up to a minute.",
  server: "The server is busy. Trying again…",
};

/** The panel's data-state is "busy", "ready" or "error". The event "shown" carries the state drawn, and "settled" the state and verdict once they are final; "pace" says that `stopped` has changed. */
export class Stage extends EventTarget {
  shown = null;
  under = () => undefined; // The request for a pinned picture that is to share the axes.
  /** @type {string | undefined} */ beside; // The query of a picture for which the axes leave room.
  #panel = byId("panel");
  #asked = "";
  #slow = null;
  #stopped = false;
  #awaited = null; // The key of WAITS that the status line shows, if any.

  constructor(settings, controls) {
    super();
    Object.assign(this, { settings, controls });
    this.plot = new Plot(byId("current").querySelector(".canvas"), settings.detail);
    this.plot.canvas.setAttribute("aria-labelledby", "sentence");
    this.pump = new Pump({ reply: (...reply) => this.#reply(...reply), fail: (error) => this.#fail(error) });

    settings.addEventListener("pending", () => this.#setState("busy"));
    settings.addEventListener("change", () => this.refresh());
    onLookChange(this.plot, () => JSON.stringify(this.plot.look()) !== this.#asked && this.refresh(this.#stopped));
    onAction("stop", () => (this.#stopped ? this.refresh() : this.#stop()));
  }

  get stopped() {
    return this.#stopped;
  }

  refresh(stopped = false) {
    if (!this.settings.view) return;
    const look = this.plot.look();
    this.#asked = JSON.stringify(look);
    this.#pace(stopped);
    if (stopped) return this.pump.want({ ...this.settings.request(), under: this.under(), beside: this.beside, look, stopped });
    this.#setState("busy");
    this.#panel.classList.add("waiting");
    this.#slow ??= setTimeout(() => this.#askWhy(), SLOW_MS);
    this.pump.want({ ...this.settings.request(), under: this.under(), beside: this.beside, look });
  }

  showNow(figure, verdict) {
    this.plot.drawNow(figure);
    showVerdict(verdict);
  }

  async #askWhy() {
    const asking = this.#slow;
    const { compiling } = await call("status").catch(() => ({}));
    if (this.#slow !== asking) return;
    if (compiling) this.#waitFor("compiler");
    else if (this.#awaited === "compiler") this.#status("");
    this.#slow = setTimeout(() => this.#askWhy(), 2 * SLOW_MS);
  }

  #heard() {
    clearTimeout(this.#slow);
    this.#slow = null;
  }

  #reply(answer, isLatest) {
    const { state, figure, verdict, finished, done, busy, compiling } = answer;
    this.#heard();
    if (isLatest()) {
      this.settings.confirm(state);
      if (!this.#stopped) this.#setState("busy");
    }
    if (state.view !== this.settings.view || (this.#panel.dataset.state === "error" && !isLatest())) return;
    if (finished) this.#pace(false);
    if (finished) this.#status("");
    else if (this.#stopped) this.#status(`Stopped at ${percent(done)}.`, done);
    else if (busy && !figure && !done) this.#waitFor(compiling ? "compiler" : "server");
    else this.#status(`Computing: ${percent(done)}`, done);
    if (!figure) return;
    if (!window.Plotly) this.#waitFor("plotly");
    this.plot.draw(figure, (error) => {
      if (error && window.Plotly) return this.#fail(new Refusal({ error: "The picture could not be drawn. Reload the page." }));
      if (error) {
        this.#fail(error);
        return setTimeout(() => this.refresh(), RETRY_MS);
      }
      if (this.#awaited === "plotly") this.#status("");
      this.shown = state;
      this.plot.canvas.dataset.shows = state.view;
      this.#panel.classList.remove("waiting");
      showVerdict(verdict);
      this.dispatchEvent(new CustomEvent("shown", { detail: state }));
      if (!finished || !isLatest()) return;
      this.#setState("ready");
      this.dispatchEvent(new CustomEvent("settled", { detail: { state, verdict } }));
    });
  }

  #fail(error) {
    this.#heard();
    if (error.state) this.settings.confirm(error.state);
    this.#setState("error");
    const beside = this.controls.blame(error.fields, error.message);
    const presenting = document.documentElement.classList.contains("presenting");
    const reason = beside && !presenting ? "Correct the marked value, or press Reset." : explain(error);
    const stale = this.plot.canvas.dataset.shows ? "This picture is out of date. " : "";
    this.#status(`${stale}${reason}${error instanceof Refusal ? "" : " Trying again…"}`);
  }

  #pace(stopped) {
    if (stopped === this.#stopped) return;
    this.#stopped = stopped;
    this.dispatchEvent(new Event("pace"));
  }

  #stop() {
    this.#pace(true);
    this.pump.stop();
    this.#setState("ready");
    const done = byId("progress").value;
    this.#status(`Stopped at ${percent(done)}.`, done);
  }

  #setState(state) {
    if (this.#panel.dataset.state === "error" && state !== "error") this.#status("");
    this.#panel.dataset.state = state;
    byId("verdict").ariaBusy = String(state === "busy"); // Announce the last verdict of a drag only.
  }

  #waitFor(what) {
    this.#status(WAITS[what]);
    this.#awaited = what;
  }

  #status(text, done = null) {
    this.#awaited = null;
    byId("status").hidden = !text;
    if (byId("status-text").textContent !== text) byId("status-text").textContent = text;
    byId("status-text").ariaLive = done === null ? "polite" : "off";
    byId("progress").hidden = buttonFor("stop").hidden = done === null;
    byId("progress").value = done ?? 0;
    setLabel(buttonFor("stop"), this.#stopped ? "Continue" : "Stop");
  }
}

/** Call `redraw` when the plot's size, the theme or projector mode may have changed. */
export function onLookChange(plot, redraw) {
  new ResizeObserver(redraw).observe(plot.canvas);
  document.addEventListener("look", redraw);
}

const percent = (share) => `${Math.floor(100 * share)}%`;

let lastVerdict = "";

export function showVerdict(verdict) {
  if (JSON.stringify(verdict) === lastVerdict) return;
  lastVerdict = JSON.stringify(verdict);
  byId("sentence").replaceChildren(...verdict.sentence.map(([text, anchor]) => (anchor ? termLink(text, anchor) : text)));
  byId("warning").textContent = verdict.warning;
  byId("numbers").replaceChildren(
    ...verdict.numbers.map(([label, value, key, last]) => {
      const number = element("div", {}, element("dt", {}, label), element("dd", {}, value));
      if (key) number.dataset.key = key;
      if (last) number.dataset.last = last;
      return number;
    }),
  );
  // It may grow but not shrink, or the picture above would jump during a drag.
  byId("verdict").style.setProperty("--tallest", `${byId("verdict").offsetHeight}px`);
}
