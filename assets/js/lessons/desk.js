// @ts-check
// The page /lessons: choose a lesson, write one, or collect its answers. sinkevo/web/lessons.py frames it.

import { call, lost, Refusal } from "../api.js";
import { Collector } from "./collect.js";
import { draft } from "./draft.js";
import { Editor } from "./editor.js";
import { saveForCourse } from "./exporting.js";
import { dropped } from "./gathering.js";
import { ticked } from "./record.js";
import { lessonLink, share } from "./sharing.js";
import { forget, save } from "./store.js";
import { button, count, filePicker, find, make, warily, words } from "./text.js";
import { showWorksheet } from "./worksheet.js";

const TABS = ["choose", "write", "collect"];

/** @typedef {import("./text.js").Lesson} Lesson */
/** @typedef {{name: string, title: string, about: string, steps: number, link?: string}} Entry */
/** @typedef {{name: string, text: string, refusal?: string}} Shared What stands for a lesson in a link, and its file; or why there is none. */
/** @typedef {{lesson: Lesson, draft: import("./draft.js").Draft, full: Shared, homework: Shared, notes: string[]}} Read */
/** @typedef {{name: string} | {file: string} | {draft: import("./draft.js").Draft}} Source */

/** @param {Lesson} lesson */
const hasTicks = ({ steps }) => steps.some((step) => ticked(step).length);

export class Desk {
  /** @type {{tours: Entry[], pages: Entry[], ids: Record<string, [lesson: string, edition: string]>, most: {bytes: number, choices: number, goals: number, pictures: number}}} */
  shelf = JSON.parse(find("#desk").dataset.shelf ?? "");
  #editor = new Editor(this);
  #collector = new Collector(this);
  /** The lessons of the files that have been opened, the latest first. @type {{lesson: Lesson, file: string}[]} */
  #opened = [];
  #openedCard = make("div");

  constructor() {
    this.#fillShelf();
    for (const tab of TABS) find(`#tab-${tab}`).addEventListener("click", () => this.turnTo(tab));
    const follow = () => this.turnTo(TABS.find((tab) => location.hash === `#${tab}`) ?? (draft().steps.length ? "write" : "choose"));
    for (const event of ["hashchange", "pageshow"]) addEventListener(event, follow);
    follow();
    addEventListener("dragover", (event) => event.dataTransfer?.types.includes("Files") && event.preventDefault());
    addEventListener("drop", (event) => {
      const files = [...(event.dataTransfer?.files ?? [])];
      if (!event.dataTransfer || !files.length) return;
      event.preventDefault();
      const isLesson = files.length === 1 && /\.(md|markdown|txt)$/i.test(files[0].name);
      this.turnTo(isLesson ? "choose" : "collect");
      if (isLesson) this.#open(files[0]);
      else dropped(event.dataTransfer).then((given) => this.#collector.add(given), () => this.say("That folder cannot be read."));
    });
  }

  /** @param {string} chosen */
  turnTo(chosen) {
    for (const tab of TABS) {
      find(`#desk-${tab}`).hidden = tab !== chosen;
      find(`#tab-${tab}`).setAttribute("aria-selected", String(tab === chosen));
      find(`#tab-${tab}`).tabIndex = tab === chosen ? 0 : -1;
    }
    history.replaceState(history.state, "", `#${chosen}`);
    this.say("");
    if (chosen === "write") this.#editor.show();
    if (chosen === "collect") this.#collector.show();
  }

  /** One line of news, which stays in sight. @param {string} text @param {Node[]} more */
  say(text, ...more) {
    find("#desk-status").replaceChildren(...(text ? [make("p", { class: "caution row" }, make("span", {}, text), ...more)] : []));
  }

  /** What can be done with any lesson. @param {() => Source} source */
  actions(source, play = "Play") {
    /** @param {Read} read */
    const start = ({ lesson, full }) => {
      if ("draft" in source()) save(`answers-${lesson.id}`, {}); // A preview starts afresh.
      location.assign(lessonLink(lesson, full.name));
    };
    return [
      button(play, () => this.#read(source(), start), "primary"),
      button("Share", () => this.#read(source(), share)),
      button("Save for a course site", () => this.#read(source(), (read) => saveForCourse(read, this.shelf.most.pictures))),
      button("Print", () => this.#read(source(), ({ lesson }) => showWorksheet(lesson))),
    ];
  }

  /**
   * What to mark a lesson's hand-ins by, and its name: the instructor's file or draft, or else the built-in lesson.
   * @param {string} id @param {boolean} builtIn Whether that may be used.
   */
  async keyFor(id, builtIn) {
    /** @param {Lesson | undefined} lesson @param {string} by */
    const key = (lesson, by) => (lesson?.id === id && hasTicks(lesson) ? { right: lesson.steps.map(ticked), by } : undefined);
    /** @param {Source} source */
    const read = async (source) => (await call("lesson/read", source).catch(() => ({}))).lesson;
    const name = builtIn && Object.hasOwn(this.shelf.ids, id) && this.shelf.ids[id][1];
    return (
      this.#opened.map(({ lesson, file }) => key(lesson, file)).find(Boolean) ??
      (draft().steps.length ? key(await read({ draft: draft() }), "your draft") : undefined) ??
      (name ? key(await read({ name }), "the built-in lesson") : undefined)
    );
  }

  /** @param {Source} source @param {(read: Read) => void} use */
  async #read(source, use, failure = "") {
    this.say("");
    try {
      use(await call("lesson/read", source));
    } catch (error) {
      const step = error instanceof Refusal && /^step:(\d+)$/.exec(/** @type {any} */ (error).fields?.[0]);
      if (step && "draft" in source) this.#editor.blame(Number(step[1]) - 1);
      this.say(failure + lost(error));
    }
  }

  /** @param {File} file */
  async #open(file) {
    const failure = `${file.name} was not opened. `;
    // One byte too many is enough for the server to refuse it.
    const bytes = await file.slice(0, this.shelf.most.bytes + 1).arrayBuffer().catch(() => null);
    if (!bytes) return this.say(`${failure}It cannot be read.`);
    const source = { file: btoa(Array.from(new Uint8Array(bytes), (byte) => String.fromCharCode(byte)).join("")) };
    /** @param {Read} read */
    const show = ({ lesson, notes }) => {
      this.#opened.unshift({ lesson, file: file.name });
      const about = make("p", {}, `${count(lesson.steps.length, "step")}, from ${file.name}. `, ...words(lesson.introduction[0] ?? []));
      this.#openedCard.replaceChildren(this.#card(make("h2", {}, lesson.title), about, () => source));
      this.#openedCard.querySelector("button")?.focus();
      const bare = lesson.steps.some(({ choices }) => choices.length) && !hasTicks(lesson);
      this.say([...notes, ...(bare ? ["It has no ticks, so it cannot mark hand-ins."] : [])].join(" "));
    };
    await this.#read(source, show, failure);
  }

  /** @param {HTMLElement} heading @param {HTMLElement} about @param {() => Source} source */
  #card(heading, about, source) {
    /** @param {Read} read */
    const copy = (read) => {
      this.turnTo("write");
      this.#editor.replace(read.draft);
      find("#lesson-title").focus();
    };
    const actions = make("div", { class: "row" }, ...this.actions(source), button("Edit a copy", () => this.#read(source(), copy)));
    return make("section", { class: "card stack" }, heading, about, actions);
  }

  #fillShelf() {
    const { tours, pages } = this.shelf;
    /** @param {Entry} entry */
    const about = (entry) => `${count(entry.steps, "step")}. ${entry.about}`;
    const aboutPage = make("p", {}, about(pages[0]));
    const page = make("select", { id: "page-lesson" }, ...pages.map(({ name, title }) => make("option", { value: name }, title)));
    page.addEventListener("change", () => (aboutPage.textContent = about(pages[page.selectedIndex])));
    const clear = () => {
      for (const start of ["answers-", "draft"]) forget(start);
      this.say("The answers and drafts of this site are cleared. Browsers keep apart any that were given inside a course page: open the lesson there, and press “Clear my answers”.");
    };
    find("#desk-choose").replaceChildren(
      make(
        "div",
        { class: "stack" },
        this.#openedCard,
        ...tours.map((tour) => this.#card(make("h2", {}, tour.title), make("p", {}, about(tour)), () => ({ name: tour.name }))),
        this.#card(make("div", { class: "row" }, make("h2", {}, make("label", { for: page.id }, "One page's lesson")), page), aboutPage, () => ({ name: page.value })),
        make(
          "div",
          { class: "row apart" },
          filePicker("Open a lesson file", { id: "lesson-file", accept: ".md,.markdown,.txt" }, ([file]) => this.#open(file)),
          warily("Shared computer? Clear all answers and drafts", clear),
        ),
      ),
    );
  }
}
