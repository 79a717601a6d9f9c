// @ts-check
// The control of a table of counts: upload or paste, what was made of it, and the way on to landscape.

import { call, lost, prefix, Refusal } from "../api.js";
import { byId, element, onAction, pause } from "../dom.js";
import { handOver } from "../handover.js";
import { button, dialog, ReadingDialog } from "./dialog.js";
import { upload } from "./upload.js";

/**
 * @typedef {import("./reading.js").Reading} Reading
 * @typedef {import("./reading.js").Values} Values
 */

const SETTLE_MS = 120; // So that a drag asks once, at its end.
const NOTES_IN_SIGHT = 4;

export class CountsControl {
  #brief = /** @type {HTMLElement} */ (byId("counts-brief"));
  #landscape = /** @type {HTMLAnchorElement} */ (byId("counts-landscape"));
  #sentence = element("p", { id: "counts-sentence", hidden: true });
  #own = element("option", { value: "", hidden: true, disabled: true }, "Your own counts");
  /** @type {Map<string, { name: string, notes: string[] }>} The files of this visit, by their values. */
  #files = new Map();
  /** @type {{ table: string, reading: Reading }} */
  #lastRead = { table: "", reading: {} };
  #asked = "";
  #timer = 0;
  #turn = 0;

  /** @param {string} name @param {any} settings @param {EventTarget} controls */
  constructor(name, settings, controls) {
    this.name = name;
    this.settings = settings;
    this.spec = settings.spec.parameters[name];
    this.dialog = new ReadingDialog(this.spec.reading, (values) => this.#set(values));
    byId("preset")?.append(this.#own);
    byId("panel")?.prepend(this.#sentence);
    // It comes with every answer to a picture, be it a state or a refusal.
    controls.addEventListener("blame", () => this.#follow());
    onAction("counts-reading", () => this.dialog.open());
    this.#startFiles();
    this.#startPasting();
  }

  /** @param {Values} values */
  #set(values) {
    Object.assign(this.settings.values, values);
    const [name, value] = Object.entries(values)[0];
    this.settings.edit(name, value);
  }

  #follow() {
    if (this.name in this.settings.values) this.#own.selected = true;
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.#ask(), SETTLE_MS);
  }

  async #ask() {
    const request = { ...this.settings.request(), view: "growth" };
    const asked = JSON.stringify(request);
    if (asked === this.#asked) return;
    this.#asked = asked;
    try {
      let answer;
      while ((answer = await call("census/reading", request)).busy && asked === this.#asked) await pause(300);
      if (asked === this.#asked) this.#show(answer.reading, answer.landscape, request.values);
    } catch (error) {
      if (asked !== this.#asked) return;
      this.#asked = "";
      if (error instanceof Refusal) this.#show({ error: error.message }, null, request.values);
    }
  }

  /** @param {Reading} reading @param {{ query: string, kept: Record<string, string> } | null} landscape @param {Values} values */
  #show(reading, landscape, values) {
    const file = this.#files.get(String(values[this.name]));
    const notes = [...(file?.notes ?? []), ...(reading.notes ?? [])];
    const source = file?.name ?? (this.name in values ? "Your table" : "Simulated");
    const lines = [element("p", {}, element("strong", {}, source), reading.brief ? `: ${reading.brief}.` : "")];
    if (reading.question) lines.push(element("p", { className: "caution" }, "It can be read in more than one way. ", button("Answer one question", () => this.dialog.open(true))));
    const shown = notes.slice(0, NOTES_IN_SIGHT);
    const others = notes.length - shown.length;
    if (others) shown.push(`“How it was read” has ${others} more note${others > 1 ? "s" : ""}.`);
    lines.push(...shown.map((note) => element("p", { className: "caution" }, note)));
    if (lines.map((one) => one.textContent).join("") !== this.#brief.textContent) this.#brief.replaceChildren(...lines);

    this.#sentence.hidden = !(this.name in values && reading.how);
    if (this.#sentence.firstChild?.textContent !== reading.how) this.#sentence.replaceChildren(reading.how ?? "", button("Change", () => this.dialog.open(), "button"));

    this.#landscape.hidden = !landscape;
    if (landscape) {
      this.#landscape.href = `${prefix}landscape?${landscape.query}`;
      this.#landscape.title = "Takes each site's rate and variance along. Its one correlation, for adjacent rows, is their mean here.";
      this.#landscape.onclick = () => handOver("landscape", landscape.kept);
    }
    // A refused choice leaves the table's columns in the dialog, so that it can be taken back.
    const table = String(values[this.name] ?? this.settings.preset);
    if (reading.columns) this.#lastRead = { table, reading };
    const { columns, preview, rows, found, counted, species } = this.#lastRead.table === table ? this.#lastRead.reading : reading;
    this.dialog.show({ columns, preview, rows, found, counted, species, ...reading }, values, notes);
    if (reading.question) this.dialog.open(true);
  }

  #startFiles() {
    const chooser = element("input", { type: "file", accept: ".csv,.tsv,.txt,.dat,.xlsx", hidden: true });
    const control = /** @type {HTMLElement} */ (this.#brief.parentElement);
    control.append(chooser);
    onAction("table-upload", () => chooser.click());
    chooser.addEventListener("change", async () => {
      if (chooser.files.length) await this.#open(chooser.files[0], chooser.files[0].name);
      chooser.value = ""; // So that the same file, once mended, can be chosen again.
    });
    control.addEventListener("dragover", (event) => event.preventDefault());
    control.addEventListener("drop", (event) => {
      const file = event.dataTransfer?.files[0];
      if (!file) return;
      event.preventDefault();
      this.#open(file, file.name);
    });
  }

  #startPasting() {
    const area = element("textarea", { id: "counts-pasted", rows: 10, spellcheck: false, wrap: "off", placeholder: "year\tnorth\tsouth\n2001\t120\t45\n2002\t134\t38" });
    const label = element("label", { htmlFor: area.id }, "Copy the cells from a spreadsheet, with their headings, and paste them here.");
    const read = button("Read these counts", () => {
      box.close();
      this.#open(new Blob([area.value]), "Pasted counts");
    });
    const box = dialog("counts-paste", "Paste your counts", label, area, read);
    onAction("counts-paste", () => {
      box.showModal();
      area.focus();
      area.select();
    });
  }

  /** @param {Blob} file @param {string} name */
  async #open(file, name) {
    const turn = ++this.#turn;
    const problem = /** @type {HTMLElement} */ (byId(`problem-${this.name}`));
    const before = [...this.#brief.childNodes];
    this.#brief.replaceChildren(element("p", {}, `Reading ${name}…`));
    try {
      const { value, notes } = await upload(file);
      if (turn !== this.#turn) return;
      this.#files.set(value, { name, notes });
      this.#asked = "";
      for (const old of Object.keys(this.spec.reading)) delete this.settings.values[old];
      this.settings.edit(this.name, value);
    } catch (error) {
      if (turn !== this.#turn) return;
      this.#brief.replaceChildren(...before);
      problem.textContent = `The table was not changed. ${lost(error)}`;
    }
  }
}
