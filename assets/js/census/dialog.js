// @ts-check
// The dialog that shows how a table was read, asks its one question, and lets the columns be changed.

import { element } from "../dom.js";
import { caption, change, line, offered, withLabel } from "./reading.js";

/**
 * @typedef {import("./reading.js").Reading} Reading
 * @typedef {import("./reading.js").Values} Values
 * @typedef {Record<string, { meaning: string, options: [string, string][] }>} Parameters
 */

const MOST_COLUMNS_SHOWN = 40;

/** @param {string} label @param {() => void} onclick */
export const button = (label, onclick, className = "button outlined") => element("button", { type: "button", className, onclick }, label);

/** An empty dialog in the page. @param {string} id @param {string} title @param {Node[]} body @returns {HTMLDialogElement} */
export function dialog(id, title, ...body) {
  const top = element("div", { className: "dialog-top" }, element("h2", { id: `${id}-title` }, title), button("Close", () => made.close(), "button"));
  const made = element("dialog", { id, className: "counts-dialog" }, top, ...body);
  made.setAttribute("aria-labelledby", `${id}-title`);
  document.querySelector("main")?.append(made);
  return made;
}

export class ReadingDialog {
  #question = element("div", { id: "counts-question", tabIndex: -1 });
  #told = element("div", { id: "counts-told" });
  #preview = element("div", { className: "counts-preview", tabIndex: 0 });
  #fields = element("div", { className: "counts-fields" });
  #more = element("details", {}, element("summary", {}, "Change how it is read"), this.#fields);
  #box = dialog("counts-reading", "How the table was read", this.#question, this.#told, this.#preview, this.#more);
  #asking = false; // It opened by itself, and closes once the table can be read.

  /** @param {Parameters} parameters @param {(values: Values) => void} set */
  constructor(parameters, set) {
    this.parameters = parameters;
    this.set = set;
    this.#preview.setAttribute("role", "region");
    this.#preview.setAttribute("aria-label", "The first rows");
    this.#question.setAttribute("aria-live", "polite");
  }

  open(asking = false) {
    if (this.#box.open) return;
    this.#asking = asking;
    this.#more.open = !this.#question.querySelector("button");
    this.#box.showModal();
    this.#question.focus();
  }

  /** @param {Reading} reading @param {Values} values What the user has set. @param {string[]} notes */
  show(reading, values, notes) {
    const focused = this.#box.contains(document.activeElement) ? document.activeElement : null;
    this.#showQuestion(reading, values);
    const dropped = reading.dropped?.length ? [element("details", {}, element("summary", {}, "All the dropped sites"), reading.dropped.join(", "))] : [];
    const list = notes.length ? [element("ul", {}, ...notes.map((note) => element("li", {}, note)))] : [];
    this.#told.replaceChildren(element("p", {}, reading.sentence ?? ""), ...list, ...dropped);
    this.#showPreview(reading);
    this.#more.hidden = !reading.columns;
    this.#fields.replaceChildren(...offered(reading, values).flatMap((name) => this.#field(name, reading, values)));
    if (this.#asking && !reading.error && !this.#more.open) this.#box.close();
    else if (focused && !focused.isConnected) (document.getElementById(focused.id) ?? this.#question).focus();
  }

  /** @param {Reading} reading @param {Values} values */
  #showQuestion(reading, values) {
    const answers = (reading.answers ?? []).map(([label, chosen]) => button(label, () => this.set(chosen)));
    const asked = reading.fields?.[0] ?? "";
    const listed = asked === "species" || (reading.question && asked.endsWith("_column"));
    if (listed && answers.length < this.#options(asked, reading).length) {
      const other = this.#menu(asked, this.#options(asked, reading), String(values[asked] ?? ""), "Another…");
      other.id = `counts-other-${asked}`;
      other.setAttribute("aria-label", asked === "species" ? "Another species" : "Another column");
      answers.push(other);
    }
    this.#question.hidden = !reading.error;
    this.#question.className = reading.question ? "" : "problem";
    this.#question.replaceChildren(element("p", {}, reading.question ?? reading.error ?? ""), element("div", {}, ...answers));
  }

  /** @param {Reading} reading */
  #showPreview(reading) {
    const columns = (reading.columns ?? []).slice(0, MOST_COLUMNS_SHOWN);
    const jobs = columns.map((column) => caption(reading, column));
    const head = columns.map((column, j) => element("th", { scope: "col", className: jobs[j] && "used" }, element("small", {}, jobs[j] || "not used"), column));
    const rows = (reading.preview ?? []).map((row) => element("tr", {}, ...columns.map((_, j) => element("td", {}, row[j]))));
    const size = element("caption", {}, `The first ${rows.length} of ${reading.rows?.toLocaleString("en")} rows`);
    this.#preview.hidden = !columns.length;
    this.#preview.replaceChildren(element("table", {}, size, element("thead", {}, element("tr", {}, ...head)), element("tbody", {}, ...rows)));
  }

  /** @param {string} name @param {Reading} reading @param {Values} values */
  #field(name, reading, values) {
    const { meaning } = this.parameters[name];
    if (name === "sites") return this.#sites(meaning, reading);
    if (name === "only") return (reading.labels ?? []).map((_, i) => this.#labels(reading, i));
    const given = values[name] ?? "";
    const value = (typeof given === "boolean" ? (given ? "on" : "off") : given) || (reading.found?.[name] ?? "");
    const input =
      name === "missing"
        ? element("input", { type: "text", value, placeholder: "such as 999", onchange: () => this.set({ missing: input.value }) })
        : this.#menu(name, this.#options(name, reading), value, "–");
    input.id = `counts-${name}`;
    return element("div", {}, element("label", { htmlFor: input.id }, meaning), input);
  }

  /** @param {string} name @param {Reading} reading @returns {string[][]} Values and their labels. */
  #options(name, reading) {
    if (name === "logged") return [["on", "yes"], ["off", "no"]];
    const names = name === "species" ? [...(reading.species ?? [])].sort() : name.endsWith("_column") ? reading.columns : undefined;
    const none = name === "species_column" ? [["none", "there is none"]] : [];
    return names ? [...none, ...names.map((one) => [one, one])] : this.parameters[name].options;
  }

  /** A menu of the rows to use, by the `i`th column that labels them. @param {Reading} reading @param {number} i */
  #labels(reading, i) {
    const [column, labels, chosen] = /** @type {NonNullable<Reading["labels"]>} */ (reading.labels)[i];
    const menu = element("select", { id: `counts-only-${i}`, onchange: () => this.set({ only: withLabel(reading, column, menu.value) }) });
    menu.append(...[["*", "all"], ...labels.map((one) => [one, `only ${one}`])].map(([value, text]) => element("option", { value, selected: value === chosen }, text)));
    return element("div", {}, element("label", { htmlFor: menu.id }, `Rows to use, by “${column}”`), menu);
  }

  /** @param {string} name @param {string[][]} options @param {string} value @param {string} blank */
  #menu(name, options, value, blank) {
    const menu = element("select", { onchange: () => this.set(change(name, menu.value)) });
    menu.append(...[["", blank], ...options].map(([one, label]) => element("option", { value: one, selected: one === value }, label)));
    return menu;
  }

  /** @param {string} meaning @param {Reading} reading */
  #sites(meaning, reading) {
    const columns = (reading.columns ?? []).filter((column) => ["", "counts"].includes(caption(reading, column)));
    /** @type {[string, boolean][]} */
    const sites = reading.found?.layout === "down" ? columns.map((column) => [column, Boolean(reading.counted?.includes(column))]) : (reading.sites ?? []);
    const onchange = () => this.set({ sites: line(sites.filter((_, j) => boxes[j].checked).map(([name]) => name)) });
    /** @type {HTMLInputElement[]} */
    const boxes = sites.map(([, checked], j) => element("input", { type: "checkbox", id: `counts-site-${j}`, checked, onchange }));
    return element("fieldset", {}, element("legend", {}, meaning), ...boxes.map((box, j) => element("label", {}, box, sites[j][0])));
  }
}
