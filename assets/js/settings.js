// What the user has chosen. The server checks it, and answers with a `state` to show.

import { call, explain, lost, Refusal } from "./api.js";
import { Detail } from "./detail.js";
import { pause } from "./dom.js";
import { AS_EXPERIMENT, RESULT, withExperimentOf } from "./experiments/names.js";

/** Events: "change" (a new picture is needed), "state" (the server has spoken), "notice", "withdraw", "hint", "take-typing", "leap" (a click is about to open another view). */
export class Settings extends EventTarget {
  preset = null;
  view = null;
  values = {}; // What differs from the preset, exactly as typed.
  state = null;
  lastEdited = null;
  detail = new Detail(location.search);
  #turn = 0;
  #lent = []; // The [name, value] pairs that the open tab has set for itself.
  #confirmed = ""; // The request that `state` answers.
  #opening = Promise.resolve();
  #gestures = Promise.resolve();

  constructor(spec) {
    super();
    this.spec = spec;
  }

  get experimenting() {
    return RESULT in this.values;
  }

  /** What the open picture offers: clicks, buttons and a hint. */
  get offers() {
    return { ...this.spec.views[this.view], ...(this.experimenting && AS_EXPERIMENT) };
  }

  request() {
    return { scenario: this.spec.slug, preset: this.preset, view: this.view, values: { ...this.values } };
  }

  edit(name, value) {
    this.values[name] = value;
    this.lastEdited = name;
    for (const [end, { endOf }] of Object.entries(this.spec.parameters)) {
      if (endOf?.[0] === name) delete this.values[end];
    }
    this.#changed();
  }

  showView(view) {
    this.values = withExperimentOf(this.values);
    for (const [name, value] of this.#lent) if (Number(this.values[name]) === value) delete this.values[name];
    this.#lent = Object.entries(this.spec.views[view].opening).filter(([name]) => !(name in this.values));
    Object.assign(this.values, Object.fromEntries(this.#lent));
    if (view !== this.view) this.detail.panel = "";
    this.view = view;
    this.#changed();
  }

  reset() {
    this.values = {};
    this.#changed();
  }

  /** Go back to earlier choices, faults and all. */
  restore({ preset, view, values }) {
    if (view !== this.view) this.detail.panel = "";
    Object.assign(this, { preset, view, values: { ...values } });
    this.#changed();
  }

  /** Go into an experiment or out of it, so that Back returns. */
  leap(values) {
    this.dispatchEvent(new Event("leap"));
    this.detail.panel = "";
    this.restore({ ...this.request(), values });
  }

  /** Take the server's reading of the present choices. */
  confirm(state) {
    // Long values are not sent back with each picture.
    for (const name of state.link.left_out) state.values[name] = state.changed[name] ??= this.values[name];
    this.state = state;
    this.#confirmed = JSON.stringify(this.request());
    this.dispatchEvent(new Event("state"));
  }

  /** Count what stands in a box or an editor, though Enter has not been pressed. */
  takeTyping(box = document.activeElement) {
    this.dispatchEvent(new Event("take-typing"));
    const param = box?.matches?.(".dash-input-container input") && box.closest("[data-param]")?.dataset.param;
    if (param) document.dispatchEvent(new CustomEvent("dash-edit", { detail: { param, part: "box", value: box.value } }));
  }

  /** The state that the controls stand for just now, which the picture may lag behind. Whatever leaves the page starts from this. */
  async agreed() {
    this.takeTyping();
    await Promise.all([this.#opening, this.#gestures]);
    if (this.#confirmed === JSON.stringify(this.request())) return this.state;
    return (await call("gesture", this.request())).state;
  }

  /** What a query string stands for, with any values `kept` out of it. Asks until it is answered. */
  async read(query, kept) {
    for (let withdraw = null; ; ) {
      try {
        const { state, notices } = await call("link", { scenario: this.spec.slug, query, kept });
        withdraw?.();
        notices.forEach((notice) => this.notify(notice));
        return state;
      } catch (error) {
        if (error instanceof Refusal && !query) throw error;
        if (error instanceof Refusal) {
          this.notify(error.message);
          [query, kept] = [""];
        } else withdraw = this.notify(`${explain(error)} Trying again…`);
        await pause(1000);
      }
    }
  }

  /** Go to a link's settings, unless the user does something else first. */
  async open(query, kept) {
    const turn = ++this.#turn;
    this.#lent = [];
    this.dispatchEvent(new Event("pending"));
    this.#opening = this.read(query, kept).then((state) => {
      if (turn !== this.#turn) return;
      this.detail.follow(query);
      this.#adopt(state);
      // A link made on this tab holds the values that the tab set for itself.
      this.#lent = Object.entries(this.spec.views[state.view].opening);
    });
    await this.#opening;
  }

  /** Let the view answer a click, a zoom or a button. Each waits for the one before. */
  gesture(kind) {
    this.dispatchEvent(new Event("pending"));
    this.#gestures = this.#gestures.then(async () => {
      const turn = this.#turn;
      let hint;
      try {
        const answer = await call("gesture", { ...this.request(), ...kind });
        hint = answer.hint;
        if (turn === this.#turn && (answer.state.view !== this.view || this.experimenting !== RESULT in answer.state.changed)) {
          this.dispatchEvent(new Event("leap"));
          this.detail.panel = "";
        }
        if ("table" in this.values) answer.state.changed.table = this.values.table; // As typed, with the columns that are not used.
        if (turn === this.#turn) this.#adopt(answer.state);
      } catch (error) {
        hint = lost(error);
        this.#changed();
      }
      this.hint(hint);
    });
  }

  /** A line under the picture, until the next change. */
  hint(text) {
    this.dispatchEvent(new CustomEvent("hint", { detail: text }));
  }

  /** Returns a function that takes the notice away, for when it is no longer true. */
  notify(text) {
    this.dispatchEvent(new CustomEvent("notice", { detail: text }));
    return () => this.dispatchEvent(new CustomEvent("withdraw", { detail: text }));
  }

  #adopt(state) {
    Object.assign(this, { preset: state.preset, view: state.view, values: { ...state.changed } });
    this.confirm(state);
    this.#changed();
  }

  #changed() {
    this.#turn += 1;
    this.dispatchEvent(new Event("change"));
  }
}
