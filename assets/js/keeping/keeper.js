// @ts-check
// Keeps a page's typed model or table, faulty or not, through a reload, and offers Undo for whatever replaces it.
// It watches the settings, so Reset, presets, files, links and lessons need not know of it.

import { byId, element, root } from "../dom.js";
import { recall, remember } from "../memory.js";
import { keepFile, recoverFiles } from "./files.js";
import { tab } from "./tab.js";
import { Versions } from "./versions.js";

/** @typedef {{ preset: string, view: string, values: Record<string, any>, lent?: boolean }} Version `lent`: a lesson's, and not the user's. */

/** By the parameter's kind. With `everyStep`, Undo goes back to examples too, as it does between edits of cells. */
const KINDS = {
  model: { undo: "Back to my text", own: "Edited equations", everyStep: false },
  table: { undo: "Undo", own: "Your own table", everyStep: true },
  counts: { undo: "Undo", own: "", everyStep: false },
};

export class Keeper {
  #settings;
  #name;
  #kind;
  #key;
  /** @type {Versions<Version>} */
  #versions;
  /** Null until the page has opened. @type {Version | null} */
  #present = null;
  #amending = false;
  /** Tells a return to this entry of the history from a new visit. */
  #visit = recall("visit") ?? Math.random();
  #undo;
  #redo;

  /** @param {import("../settings.js").Settings} settings @param {string} name The parameter that holds the work. */
  constructor(settings, name) {
    this.#settings = settings;
    this.#name = name;
    this.#kind = KINDS[/** @type {keyof KINDS} */ (settings.spec.parameters[name].kind)];
    this.#key = `work-${settings.spec.slug}`;
    this.#versions = new Versions(`${this.#key}-versions`, tab);
    this.#undo = button(this.#kind.undo, "undo", () => this.undo());
    this.#redo = button("Redo", "redo", ({ detail }) => detail > 1 || this.redo()); // A double click on Undo may end here.
    document.querySelector(`[data-param=${name}] :is(h2, label)`)?.after(this.#redo, this.#undo); // In this order Undo stays under the pointer.
    this.#nameOwnWork();
    recoverFiles();
  }

  /** Call this once the page's link has been opened. */
  start() {
    const settings = this.#settings;
    const { visit, version } = tab.load(this.#key) ?? {};
    remember("visit", this.#visit);
    this.#present = this.#now();
    if (visit === this.#visit && this.#name in version.values) this.#show(version);
    this.#store();
    for (const event of ["change", "state"]) settings.addEventListener(event, () => this.#follow());
    const leave = () => {
      settings.takeTyping();
      this.#store();
    };
    addEventListener("pagehide", leave);
    document.addEventListener("visibilitychange", leave); // A phone may close a hidden tab without a word.
  }

  /** Make a change that carries the work on, as typing does, and so is no step to undo. @param {() => void} change */
  amend(change) {
    this.#amending = true;
    change();
    this.#amending = false;
  }

  undo() {
    this.#settings.takeTyping();
    this.#go(this.#versions.undo(this.#worthKeeping()));
  }

  redo() {
    this.#settings.takeTyping();
    this.#go(this.#versions.redo(this.#worthKeeping()));
  }

  /** @param {Version | undefined} version */
  #go(version) {
    if (!version) return;
    const pressed = [this.#undo, this.#redo].find((one) => one === document.activeElement);
    this.#show(version);
    this.#store();
    if (pressed?.hidden) pressed.parentElement.querySelector("button:not([hidden])").focus();
  }

  /** @param {Version} version */
  #show(version) {
    this.#present = version;
    this.#settings.restore(version);
  }

  /** @returns {Version} */
  #now() {
    const { preset, view, values, state } = /** @type {any} */ (this.#settings);
    const now = { preset, view, values: { ...values } };
    // The server has read a link's text before the page shows it, and typed text only afterwards.
    const lent = this.#isPresent(now) ? this.#present?.lent : root.classList.contains("in-lesson") && state.changed[this.#name] === values[this.#name];
    return lent ? { ...now, lent } : now;
  }

  /** Whether it holds the same work as the page, whatever its sliders. @param {Version} version */
  #isPresent(version) {
    /** @param {Version} one */
    const work = ({ preset, values }) => values[this.#name] ?? `preset ${preset}`;
    return this.#present !== null && work(version) === work(this.#present);
  }

  /** @param {Version | null | undefined} version */
  #worthKeeping(version = this.#present) {
    return version && !version.lent && (this.#kind.everyStep || this.#name in version.values) ? version : undefined;
  }

  #follow() {
    const [before, now] = [this.#worthKeeping(), this.#now()];
    const replaced = !this.#isPresent(now);
    this.#present = now;
    if (replaced && before && !this.#amending) this.#versions.keep(before);
    if (replaced) this.#store();
  }

  #store() {
    // Another visit in this tab may have left its work here.
    const { visit, version } = tab.load(this.#key) ?? {};
    if (version && visit !== this.#visit && this.#name in version.values && this.#worthKeeping(version)) this.#versions.keep(version);
    tab.save(this.#key, { visit: this.#visit, version: this.#present });
    keepFile(this.#present?.values[this.#name]);
    if (this.#worthKeeping()) this.#versions.forget((one) => this.#isPresent(one));
    const { undo, redo } = this.#versions.next;
    [this.#undo.hidden, this.#redo.hidden] = [!undo, !redo];
  }

  // The menu does not name a preset whose text is gone, and so that preset can be chosen again.
  #nameOwnWork() {
    if (!this.#kind.own) return;
    const own = element("option", { value: "", disabled: true, hidden: true }, this.#kind.own);
    byId("preset")?.append(own);
    for (const event of ["change", "state"]) {
      this.#settings.addEventListener(event, () => this.#name in this.#settings.values && (own.selected = true));
    }
  }
}

/** @param {string} label @param {string} action @param {(event: MouseEvent) => unknown} onclick */
function button(label, action, onclick) {
  const made = element("button", { type: "button", className: "button", hidden: true, onclick }, label);
  made.dataset.action = action;
  return made;
}
