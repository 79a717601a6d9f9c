// @ts-check
// Collecting hand-ins: a table to download, and each question's answers. No file leaves the browser.

import { SITE } from "./pictures.js";
import { readRecord, ticked } from "./record.js";
import { asCsv, questions, sift, table } from "./tally.js";
import { button, count, filePicker, find, letter, make, saveText } from "./text.js";

const MOST_BYTES = 40 * 2 ** 20; // As in lessons/hand_ins.py.

export class Collector {
  /** @type {import("./tally.js").Filed[]} */
  #handIns = [];
  /** @type {string[]} */
  #unread = [];
  #results = make("div", { class: "stack", id: "collected" });

  /** @param {import("./desk.js").Desk} desk */
  constructor(desk) {
    this.desk = desk;
    const drop = make(
      "div",
      { class: "drop stack" },
      make("p", {}, "At the end of a lesson each student saves a hand-in file. Drop those files here."),
      filePicker("Choose hand-ins", { id: "hand-ins", multiple: true }, (files) => this.add(files)),
      make("p", { class: "aside" }, "They are read in this browser, and sent nowhere. Hand-ins are not tamper-proof: a student can edit one, so use them for practice and not for exams."),
    );
    find("#desk-collect").replaceChildren(make("div", { class: "stack" }, drop, this.#results));
  }

  /** @param {File[]} files */
  async add(files) {
    this.desk.say(`Reading ${count(files.length, "file")}…`);
    for (const file of files) {
      try {
        const text = file.size > MOST_BYTES ? "" : await file.text().catch(() => Promise.reject(new Error("cannot be read. If it is a folder, open it and drop its files.")));
        this.#handIns.push({ ...readRecord(text), file: file.name });
      } catch (error) {
        this.#unread.push(`${file.name} ${/** @type {Error} */ (error).message}`);
      }
    }
    await this.show();
    this.desk.say("");
    this.#results.querySelector("h2")?.focus();
  }

  #clear() {
    [this.#handIns, this.#unread] = [[], []];
    this.show();
  }

  async show() {
    const { students, notes } = sift(this.#handIns);
    const remarks = [...this.#unread, ...notes];
    const key = students.length ? (await this.desk.lessonWith(students[0].lesson))?.steps.map(ticked) : undefined;
    const clear = button("Start again", () => this.#clear(), "quiet");
    const list = remarks.length > 0 && make("ul", { class: "caution", "aria-label": "Files to look at" }, ...remarks.map((text) => make("li", {}, text)));
    if (!students.length) return this.#results.replaceChildren(...(list ? [list, clear] : []));
    const { title } = students[0];
    const asked = questions(students, key);
    const unmarked = !key && asked.some(({ choices }) => choices.length) && !asked.some(({ right }) => right.length);
    const download = button("Download the table (CSV)", () => saveText(asCsv(table(students, key)), `${title} answers`, "csv"), "primary");
    const parts = [
      make("div", { class: "row" }, make("h2", { tabindex: -1 }, `${title}: ${count(students.length, "student")}`), download, clear),
      list,
      unmarked && make("p", { class: "aside" }, "To mark the right choices, open the lesson's file under “Choose a lesson”."),
      ...asked.map((one, index) => this.#question(one, index, students)),
    ];
    this.#results.replaceChildren(...parts.filter((part) => part !== false));
  }

  /** @param {ReturnType<typeof questions>[number]} question @param {number} index @param {import("./tally.js").Filed[]} students */
  #question({ title, choices, answers, right }, index, students) {
    /** @param {string} label @param {number | null} choice */
    function bar(label, choice) {
      const chosen = answers.filter((answer) => answer.choice === choice).length;
      const share = (100 * chosen) / answers.length;
      const isRight = right.includes(choice ?? -1);
      const cells = [make("td", {}, make("span", { class: "bar", style: `width:${share}%` })), make("td", {}, `${chosen} (${Math.round(share)}%)`)];
      return (chosen > 0 || choice !== null) && make("tr", { class: isRight && "right" }, make("th", { scope: "row" }, label, isRight && " ✓\u00a0right"), ...cells);
    }
    const bars = choices.length > 0 && make("table", { class: "bars" }, ...choices.map((text, place) => bar(`${letter(place)}. ${text}`, place)), bar("No answer", null));
    const written = answers.flatMap(({ words, picture }, row) => {
      const href = this.#onThisSite(picture);
      return words.trim() || href ? [make("div", {}, make("dt", {}, students[row].name), make("dd", {}, words, " ", href && make("a", { href, target: "_blank" }, "Their picture")))] : [];
    });
    const list = written.length ? make("details", {}, make("summary", {}, `Read ${count(written.length, "answer")}`), make("dl", { class: "written" }, ...written)) : !bars && "Nobody answered.";
    return make("section", { class: "card stack" }, make("h3", {}, `${index + 1}. ${title}`), bars, list);
  }

  /** A hand-in may name any address, so only its page and settings are followed, here. @param {string} picture */
  #onThisSite(picture) {
    const [, slug, settings] = /^[^?#]*\/([a-z-]+)([?#].*)?$/.exec(picture) ?? [];
    return this.desk.shelf.pages.some(({ name }) => name === slug) ? `${SITE}${slug}${settings ?? ""}` : "";
  }
}
