// @ts-check
// Collecting hand-ins: a table to download, and each question's answers. No file leaves the browser.

import { gather, picked } from "./gathering.js";
import { SITE } from "./pictures.js";
import { readRecord } from "./record.js";
import { asCsv, questions, said, sift, table } from "./tally.js";
import { button, count, filePicker, find, letter, make, saveText } from "./text.js";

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
      make("p", {}, "At the end of a lesson each student saves a hand-in file. Drop those files here, or the zip or folder that your course site gives you."),
      make(
        "div",
        { class: "row" },
        filePicker("Choose hand-ins or a zip", { id: "hand-ins", multiple: true }, (files) => this.add(picked(files))),
        filePicker("Choose a folder", { id: "hand-in-folder", webkitdirectory: true }, (files) => this.add(picked(files))),
      ),
      make("p", { class: "aside" }, "They are read in this browser, and sent nowhere. Hand-ins are not tamper-proof: a student can edit one, so use them for practice and not for exams."),
    );
    find("#desk-collect").replaceChildren(make("div", { class: "stack" }, drop, this.#results));
  }

  /** @param {import("./gathering.js").Given[]} given */
  async add(given) {
    this.desk.say("Reading…");
    for await (const [file, text] of gather(given, (note) => this.#unread.push(note))) {
      try {
        this.#handIns.push({ ...readRecord(text), file });
      } catch (error) {
        this.#unread.push(`${file} ${/** @type {Error} */ (error).message}`);
      }
    }
    if (!this.#handIns.length && !this.#unread.length) this.#unread.push("There were no files in it.");
    await this.show();
    this.desk.say("");
    this.#results.querySelector("h2")?.focus();
  }

  #clear() {
    [this.#handIns, this.#unread] = [[], []];
    this.show();
  }

  async show() {
    const { editions, notes } = sift(this.#handIns, new Map(Object.entries(this.desk.shelf.ids).map(([id, [name]]) => [id, name])));
    const remarks = [...this.#unread, ...notes];
    const clear = button("Start again", () => this.#clear(), "quiet");
    const list = remarks.length > 0 && make("ul", { class: "caution", "aria-label": "Files to look at" }, ...remarks.map((text) => make("li", {}, text)));
    if (!editions.length) return this.#results.replaceChildren(...(list ? [list, clear] : []));
    const { title } = editions[0].students[0];
    const download = button("Download the table (CSV)", () => saveText(asCsv(table(editions)), `${title} answers`, "csv"), "primary");
    const heading = `${title}: ${count(editions.flatMap(({ students }) => students).length, "student")}`;
    /** @type {(HTMLElement | false)[]} */
    const parts = [make("div", { class: "row" }, make("h2", { tabindex: -1 }, heading), download, clear), list];
    for (const [index, edition] of editions.entries()) {
      const marking = await this.#mark(edition);
      parts.push(
        editions.length > 1 && make("h2", {}, `Edition ${index + 1} of ${editions.length}: ${count(edition.students.length, "student")}`),
        marking !== false && make("p", { class: "aside" }, marking),
        ...questions(edition).map((one, number) => this.#question(one, number, edition.students)),
      );
    }
    this.#results.replaceChildren(...parts.filter((part) => part !== false));
  }

  /** Mark by the instructor's key, or the hand-ins' own ticks, or the built-in lesson's; and say which. @param {import("./tally.js").Edition} edition */
  async #mark(edition) {
    if (!edition.students[0].answers.some(({ choices }) => choices.length)) return false;
    const ownTicks = edition.right.some((ticked) => ticked.length);
    const key = await this.desk.keyFor(edition.id, !ownTicks);
    if (key) edition.right = key.right;
    const by = key?.by ?? (ownTicks && "the ticks in the students' link");
    return `${by ? `Marked by ${by}. To mark by other ticks` : "Not marked. To mark the choices"}, open the lesson's file under “Choose a lesson”.`;
  }

  /** @param {ReturnType<typeof questions>[number]} question @param {number} index @param {import("./tally.js").Filed[]} students */
  #question({ title, choices, answers, right }, index, students) {
    /** @param {string} label @param {number} chosen By how many. @param {boolean} [isRight] */
    function bar(label, chosen, isRight) {
      const share = (100 * chosen) / answers.length;
      const cells = [make("td", {}, make("span", { class: "bar", style: `width:${share}%` })), make("td", {}, `${chosen} (${Math.round(share)}%)`)];
      return make("tr", { class: isRight && "right" }, make("th", { scope: "row" }, label, isRight && " ✓\u00a0right"), ...cells);
    }
    const chose = (/** @type {number | null} */ place) => answers.filter(({ choice }) => choice === place).length;
    const results = answers[0].met === undefined ? [] : answers.map(said);
    const rows = [
      ...choices.map((text, place) => bar(`${letter(place)}. ${text}`, chose(place), right.includes(place))),
      ...(choices.length && chose(null) ? [bar("No answer", chose(null))] : []),
      ...[...new Set(results)].sort().map((result) => bar(result, results.filter((other) => other === result).length)),
    ];
    const bars = rows.length > 0 && make("table", { class: "bars" }, ...rows);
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
