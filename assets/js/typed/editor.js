// @ts-check
// The editor of a typed model. Each pause in typing sends the text; the reply declares the controls.

import { all, byId, element, onAction, scrollTo, until } from "../dom.js";
import { startFiles } from "./files.js";
import { faultIn, runs, withPlainEnds } from "./marks.js";
import { typeset } from "./math.js";
import { plainControl } from "./plain-controls.js";
import { Remarks } from "./remarks.js";

const PAUSE_MS = 350;
const BEFORE = "model before"; // As in web/model_editor.py.

export class ModelEditor {
  #area = /** @type {HTMLTextAreaElement} */ (element("textarea", { id: "model-text", spellcheck: false, autocapitalize: "off", autocomplete: "off" }));
  #backdrop = element("div", { className: "backdrop" });
  #sent = ""; // The text as the settings have it.
  #afresh = false; // What is not yet sent has replaced the text, and does not carry it on.
  #timer = 0;
  #declared = "";
  #offered = ""; // The text whose examples are in the menu.
  #remarks = new Remarks((text) => this.#mend(text));
  /** Of the text that the server last read. @type {import("./remarks.js").Doubt[]} */
  #doubts = [];

  /** @param {any} settings @param {any} controls @param {import("../keeping/keeper.js").Keeper} keeper */
  constructor(settings, controls, keeper) {
    this.settings = settings;
    this.controls = controls;
    this.keeper = keeper;
    const area = this.#area;
    area.setAttribute("autocorrect", "off");
    this.#backdrop.setAttribute("aria-hidden", "true");
    byId("model-editor")?.append(element("div", {}, this.#backdrop, area));
    byId("model-editor")?.after(/** @type {HTMLElement} */ (byId("problem-model")), this.#remarks.list);

    area.addEventListener("beforeinput", () => {
      if (area.selectionEnd - area.selectionStart > area.value.length / 2) this.#beginAfresh();
    });
    area.addEventListener("input", () => this.#typed());
    area.addEventListener("blur", () => this.#send());
    settings.addEventListener("take-typing", () => this.#send());
    settings.addEventListener("change", () => "model" in settings.values && this.#follow(settings.values.model)); // A faulty text gets no state.
    controls.prepare = (/** @type {any} */ state) => this.#take(state);
    controls.reset = () => this.#reset();
    controls.addEventListener("blame", (/** @type {CustomEvent} */ { detail }) => this.#heard(detail));
    startFiles(settings, { text: () => area.value, put: (text) => this.#put(text) });
    onAction("model-help", async () => {
      byId("tab-equations")?.click();
      byId("tab-equations")?.focus();
      await until(() => !document.querySelector("#equations .prose[hidden]"));
      scrollTo(byId("note-equations"));
    });
  }

  /** A link's text that was refused is shown all the same, so that it can be mended. @param {string} query */
  restore(query) {
    const text = withPlainEnds(new URLSearchParams(query).get("model") ?? "");
    if (text.includes("=") && !("model" in this.settings.values) && text !== this.#area.value) this.#put(text);
  }

  /** @param {string} text */
  #put(text) {
    this.#beginAfresh();
    this.#area.value = text;
    this.#typed();
    this.#send();
  }

  #beginAfresh() {
    this.#send();
    this.#afresh = true;
  }

  /** Show the settings' text, if something other than typing has changed it. @param {string} text */
  #follow(text) {
    if (withPlainEnds(text) === this.#sent) return;
    clearTimeout(this.#timer);
    this.#timer = 0;
    this.#area.value = this.#sent = withPlainEnds(text);
    this.#paint([]);
  }

  #typed() {
    const plain = withPlainEnds(this.#area.value);
    if (plain !== this.#area.value) this.#area.value = plain;
    this.#paint([]);
    this.settings.dispatchEvent(new Event("pending"));
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.#send(), PAUSE_MS);
  }

  #send() {
    if (!this.#timer || !this.settings.state) return;
    clearTimeout(this.#timer);
    this.#timer = 0;
    this.#sent = this.#area.value;
    this.settings.values[BEFORE] ??= this.settings.state.values.model;
    const edit = () => this.settings.edit("model", this.#sent);
    if (this.#afresh) edit();
    else this.keeper.amend(edit);
    this.#afresh = false;
  }

  /** The server has read the settings. @param {any} state */
  #take(state) {
    const { settings } = this;
    if (BEFORE in settings.values) {
      settings.values = { ...state.changed }; // Without the sliders that the edit removed.
      if (state.view !== settings.view) queueMicrotask(() => settings.showView(state.view));
    } else this.#follow(state.values.model);
    const { doubts, examples, ...declared } = state.declared;
    this.#offer(examples, withPlainEnds(state.values.model ?? ""));
    this.#doubts = doubts;
    if (JSON.stringify(declared) !== this.#declared) this.#declare(declared);
    this.#declared = JSON.stringify(declared);
  }

  /** @param {{ label: string, sample: string, lines: string, text: string }[]} examples @param {string} fitted The text that they were made for. */
  #offer(examples, fitted) {
    if (fitted === this.#offered) return;
    this.#offered = fitted;
    const items = examples.map(({ label, sample, lines, text }) => {
      const onclick = () => {
        const now = this.#area.value;
        this.#put(now === fitted ? text : `${now.trimEnd()}\n${lines}\n`);
        this.#area.focus({ preventScroll: true });
        byId("model-editor")?.scrollTo({ top: this.#area.scrollHeight });
      };
      return element("button", { type: "button", className: "button", onclick }, label, element("code", {}, sample));
    });
    byId("model-examples")?.replaceChildren(...items);
  }

  /** Each answer of the server ends here. @param {string[]} fields Those at fault. */
  #heard(fields) {
    if (this.#area.value !== this.#sent) return this.#paint([]);
    const doubts = this.#sent === withPlainEnds(this.settings.state?.values.model ?? "") && !faultIn(fields) ? this.#doubts : [];
    this.#remarks.show(fields, doubts);
    this.#paint([...fields, ...doubts.map(({ mark }) => mark)]);
    this.#backdrop.classList.toggle("doubtful", doubts.length > 0);
  }

  /** @param {string} text */
  #mend(text) {
    if (this.#area.value !== this.#sent) return; // The remark is of an earlier text.
    this.#put(text);
    this.#area.focus({ preventScroll: true });
  }

  /** @param {{ parameters: Record<string, any>, views: Record<string, any>, typeset: any[], noisy: boolean }} declared */
  #declare({ parameters, views, typeset: equations, noisy }) {
    const { spec } = this.settings;
    const kept = this.controls.elements;
    const same = (/** @type {string} */ name) => kept.has(name) && JSON.stringify(spec.parameters[name]) === JSON.stringify(parameters[name]);
    const made = Object.keys(parameters).map((name) => [name, same(name) ? kept.get(name) : plainControl(name, parameters[name])]);
    Object.assign(spec.parameters, parameters);
    for (const [name, view] of Object.entries(views)) Object.assign(spec.views[name], view);
    this.controls.replace(new Map([["model", kept.get("model")], .../** @type {any} */ (made)]));
    for (const tab of all("[data-tab]")) {
      tab.title = views[tab.dataset.tab].lack;
      tab.classList.toggle("unsuited", Boolean(tab.title));
    }
    byId("reading")?.setAttribute("data-noisy", String(noisy));
    byId("typeset")?.replaceChildren(...equations.map(typeset));
  }

  /** First the sliders go back to the text; pressed again, the text goes back to the preset. */
  #reset() {
    const { model, ...others } = this.settings.values;
    if (model === undefined || BEFORE in others || !Object.keys(others).length) return this.settings.reset();
    this.settings.values = {};
    this.settings.edit("model", model);
  }

  /** @param {string[]} fields */
  #paint(fields) {
    const lines = runs(this.#area.value, faultIn(fields)).map((line) => {
      const faulty = line.some(([, kind]) => kind === "fault");
      return element("div", { className: faulty ? "faulty" : "" }, ...line.map(([text, className]) => element("span", { className }, text)));
    });
    this.#backdrop.replaceChildren(...lines);
  }
}
