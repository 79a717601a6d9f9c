// The editor of a table: typing, pasting and files. What is typed is sent as it stands.

import { call, explain, prefix } from "./api.js";
import * as cells from "./cells.js";
import { buttonFor, byId, element, onAction } from "./dom.js";
import { save } from "./downloads.js";
import { Grid } from "./grid.js";
import { handOver } from "./handover.js";

const HELP = "Type in any cell, or paste from a spreadsheet. Row 1 names the species.";
const TOO_LARGE = "This table is too large for a link. To share it, save the file and send that.";

export class TableEditor {
  #grid = new Grid();
  #text = null;
  #rows = [[""]];
  #notes = [];
  #turn = 0;
  #counts = null; // A file that was refused as a table of counts.

  constructor(name, settings, controls, keeper) {
    Object.assign(this, { name, settings, keeper, spec: settings.spec.parameters[name] });
    this.#grid.load(this.spec.grid).catch(() => settings.notify("The table could not be shown. Reload the page."));

    settings.addEventListener("state", () => this.#follow());
    settings.addEventListener("change", () => name in settings.values && this.#follow()); // A faulty table gets no state.
    controls.addEventListener("blame", ({ detail: fields }) => {
      const place = fields.find((field) => field.startsWith("cell:"));
      this.#grid.blame(place ? place.split(":").slice(1).map(Number) : null);
    });
    this.#grid.addEventListener("typed", ({ detail: { row, column, text } }) => this.#edit(cells.type(this.#rows, row, column, text)));
    this.#startButtons();
    this.#startClipboard();
    this.#startFiles();
  }

  // Presets, lessons, Undo and Reset replace the table; the reply to an edit leaves it as typed.
  #follow() {
    const text = this.settings.values[this.name] ?? this.settings.state.values[this.name];
    if (text !== this.#text) this.#show(text);
    this.#say();
  }

  #show(text, notes = []) {
    this.#turn += 1;
    this.#text = text;
    this.#notes = notes;
    this.#rows = cells.parse(text);
    this.#grid.show(this.#rows);
    const [patches, species] = [cells.patchCount(this.#rows), cells.speciesCount(this.#rows)];
    buttonFor("table-add-patch").disabled = patches >= this.spec.mostPatches;
    buttonFor("table-add-species").disabled = species >= this.spec.mostSpecies;
    buttonFor("table-remove-patch").disabled = patches <= 1;
    buttonFor("table-remove-species").disabled = species <= 1 && this.#rows[0].length <= 3;
    this.#say();
  }

  #set(text, notes) {
    this.#show(text, notes);
    this.settings.edit(this.name, text);
  }

  #edit(rows, notes) {
    const text = cells.format(rows);
    if (text !== this.#text) this.#set(text, notes);
  }

  #say(problem) {
    const large = this.settings.state?.link.left_out.includes(this.name);
    const text = problem ?? [...this.#notes, ...(large ? [TOO_LARGE] : [])].join(" ");
    const note = byId("table-note");
    if (note.textContent !== (text || HELP)) note.textContent = text || HELP;
    buttonFor("table-to-census").hidden = !problem || !this.#counts;
    if (!problem) this.#counts = null;
    note.className = problem ? "problem" : text ? "caution" : "";
  }

  #startButtons() {
    const last = () => [this.#rows.length - 1, this.#rows[0].length - 1];
    const patchColumn = () => Math.max(cells.headings(this.#rows).findIndex(({ kind }) => kind === "patch"), 0);
    onAction("table-add-patch", () => {
      this.#edit(cells.addPatch(this.#rows));
      this.#grid.choose(last()[0], patchColumn());
    });
    onAction("table-add-species", () => {
      this.#edit(cells.addSpecies(this.#rows));
      this.#grid.choose(cells.headerRow(this.#rows), last()[1] - 1);
    });
    // Removing acts on the chosen cell's row or species, or else on the last.
    onAction("table-remove-patch", () => {
      const [chosen] = this.#grid.chosen() ?? last();
      const row = chosen === cells.headerRow(this.#rows) ? last()[0] : chosen;
      this.#edit(this.#rows.toSpliced(row, 1), [`Removed the row “${this.#rows[row][patchColumn()]}”.`]);
    });
    onAction("table-remove-species", () => {
      const [, chosen] = this.#grid.chosen() ?? last();
      const column = chosen === patchColumn() ? last()[1] : chosen;
      const { kind, name } = cells.headings(this.#rows)[column];
      if (kind === "patch") return this.#say("Choose a cell of the species to remove.");
      this.#edit(cells.removeSpecies(this.#rows, column), [name ? `Removed the species “${name}”.` : "Removed the column."]);
    });
  }

  // The community edition of the grid has no clipboard.
  #startClipboard() {
    const inGrid = () => this.#grid.holder.contains(document.activeElement) && this.#grid.chosen();
    document.addEventListener("paste", (event) => {
      const [at, text] = [inGrid(), event.clipboardData.getData("text/plain")];
      if (!at || !text || (this.#grid.editing() && !/[\t\r\n]/.test(text.trim()))) return;
      event.preventDefault();
      this.#grid.cancelEditing();
      if (cells.isWholeTable(text) || text.length > this.spec.mostBytes) return this.#open(new Blob([text]));
      const block = cells.parse(text.replace(/[\r\n]+$/, ""), "\t");
      const { mostPatches, mostSpecies } = this.spec;
      if (at[0] + block.length > cells.headerRow(this.#rows) + 1 + mostPatches || block[0].length > 1 + 2 * mostSpecies) {
        return this.#say(`Nothing was pasted: the limit is ${mostPatches} patches and ${mostSpecies} species.`);
      }
      this.#edit(cells.paste(this.#rows, block, ...at));
    });
    document.addEventListener("copy", (event) => {
      const at = inGrid();
      if (!at || this.#grid.editing()) return;
      event.preventDefault();
      event.clipboardData.setData("text/plain", this.#rows[at[0]][at[1]]);
    });
    this.#grid.holder.addEventListener("keydown", (event) => {
      if (event.key.toLowerCase() !== "z" || !(event.ctrlKey || event.metaKey) || this.#grid.editing()) return;
      event.preventDefault();
      if (event.shiftKey) this.keeper.redo();
      else this.keeper.undo();
    });
  }

  #startFiles() {
    const chooser = element("input", { type: "file", accept: ".csv,.tsv,.txt,.xlsx", hidden: true });
    const control = this.#grid.holder.parentElement;
    control.append(chooser);
    onAction("table-upload", () => chooser.click());
    chooser.addEventListener("change", async () => {
      if (chooser.files.length) await this.#open(chooser.files[0]);
      chooser.value = ""; // So that the same file, once mended, can be chosen again.
    });
    control.addEventListener("dragover", (event) => event.preventDefault());
    control.addEventListener("drop", (event) => {
      if (!event.dataTransfer.files.length) return;
      event.preventDefault();
      this.#open(event.dataTransfer.files[0]);
    });
    onAction("table-to-census", async () => {
      try {
        const { value } = await (await import("./census/upload.js")).upload(this.#counts);
        handOver("census", { table: value });
        location.assign(`${prefix}census?left_out=table`);
      } catch (error) {
        this.#say(explain(error));
      }
    });
    onAction("table-save", async ({ dataset: { format, sample } }) => {
      try {
        const { file } = await call("table/write", { format, text: this.spec.samples[sample] ?? this.#text });
        save(`data:application/octet-stream;base64,${file}`, `sinkevo_${sample?.replaceAll(" ", "_") ?? "table"}.${format}`);
      } catch (error) {
        this.#say(`Nothing was saved. ${explain(error)}`);
      }
    });
  }

  async #open(file) {
    const turn = ++this.#turn;
    try {
      // One byte over the limit is enough for the server to refuse it.
      const { text, notes } = await call("table/read", { file: await base64(file.slice(0, this.spec.mostBytes + 1)) });
      if (turn === this.#turn) this.#set(text, notes);
    } catch (error) {
      this.#counts = error.fields?.includes("page:census") ? file : null;
      const unreadable = ["NotFoundError", "NotReadableError"].includes(error.name);
      this.#say(`The table was not changed. ${unreadable ? "The file cannot be read." : explain(error)}`);
    }
  }
}

const base64 = async (blob) => btoa(Array.from(new Uint8Array(await blob.arrayBuffer()), (byte) => String.fromCharCode(byte)).join(""));
