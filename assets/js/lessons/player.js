// @ts-check
// Plays a lesson beside the picture: a step asks, the student commits, and only then it tells.

import { call, lost, prefix } from "../api.js";
import { onAction, prefersStillness, root, setLabel } from "../dom.js";
import { recall, remember } from "../memory.js";
import { beatIn, fragment, lessonIn, neighbour, pictureOf, tells } from "./beats.js";
import { asking, attaching, telling } from "./cards.js";
import { ending } from "./ending.js";
import { split } from "./links.js";
import { ring } from "./pointer.js";
import { openWhole, pathOf } from "./settings.js";
import { answersTo, forget, isGiven, lasting, saveAnswer } from "./store.js";
import { find, make, paragraphs, warily } from "./text.js";

/** @typedef {import("./beats.js").Beat} Beat */
/** @typedef {import("./store.js").Answer} Answer */
/** @typedef {import("./text.js").Lesson} Lesson */

const FIRST = { step: 0, told: false };
const PHONE = 760; // As in scenario.css.
const CARRIED = ["present", "embed", "theme"]; // The modes that go with a lesson to its next page.
const FLEETING = "This browser blocks storage, so your answers are not saved: they will be lost when this tab closes.";

const presenting = () => root.classList.contains("presenting");

export class Player {
  /** The page's own lesson. @type {Lesson} */
  #own = JSON.parse(find("#outline").dataset.lesson ?? "");
  #lesson = this.#own;
  /** What stands for the lesson in a link: a built-in one's name, or a whole lesson, packed. */
  #name;
  /** Null while the player is closed. @type {Beat | null} */
  #beat = null;
  /** The query of the lesson's picture, until the student changes that picture. @type {string | null} */
  #showing = null;
  /** The settings that this query stands for, once they are known. @type {string | null} */
  #asOpened = null;
  #nudged = false;
  /** Where Lesson takes up again. */
  #left = FIRST;
  /** A new page ends full screen, and only a key press may bring it back. */
  #wasFullScreen = new URLSearchParams(location.hash.slice(1)).has("full");
  /** A class's show of hands is not saved as the presenter's answer. @type {Record<number, Answer>} */
  #hands = {};

  /** @param {import("../settings.js").Settings} settings @param {import("../plot.js").Plot} plot */
  constructor(settings, plot) {
    this.settings = settings;
    this.plot = plot;
    this.#name = settings.spec.slug;
    onAction("lesson-start", () => this.#enter(this.#left));
    onAction("lesson-step", (/** @type {HTMLElement} */ { dataset }) => {
      [this.#lesson, this.#name] = [this.#own, settings.spec.slug];
      this.#enter({ step: Number(dataset.step), told: false });
    });
    // A double click would skip the question, or its explanation.
    onAction("lesson-next", (/** @type {HTMLElement} */ _, /** @type {MouseEvent} */ { detail }) => detail > 1 || this.move(1));
    onAction("lesson-back", () => this.move(-1));
    onAction("lesson-close", () => this.#go(null));
    settings.addEventListener("change", () => this.#noticeChange());
    for (const event of ["drawn", "relayout"]) plot.addEventListener(event, () => ring(plot, this.#asOpened ? (this.#showing ?? "") : ""));
    addEventListener("hashchange", () => /^#(lesson|picture)=/.test(location.hash) && location.reload());
    // Present keeps answers of its own, and the browser's Back may return to a page as it was left.
    const refresh = () => this.#beat && this.#show(this.#beat);
    document.addEventListener("look", refresh);
    addEventListener("pageshow", refresh);
  }

  /** Open the lesson or picture that the address's fragment holds, if any. True if that has chosen the picture. */
  async resume() {
    const { hash } = location;
    const name = lessonIn(hash);
    if (name === null) {
      const picture = new URLSearchParams(hash.slice(1)).get("picture"); // See addressOf.
      if (!picture) return false;
      history.replaceState(history.state, "", location.pathname + location.search);
      await openWhole(this.settings, picture);
      return true;
    }
    try {
      if (name !== this.#name) this.#lesson = (await call("lesson/open", { name })).lesson;
    } catch (error) {
      this.settings.notify(`The lesson could not be opened. ${lost(error)}`);
      return false;
    }
    this.#name = name;
    const beat = beatIn(hash, this.#lesson.steps);
    // A reload keeps what the student made of the picture.
    const own = recall("lesson") === hash && recall("explored");
    document.addEventListener("revealed", () => this.#bringIntoView());
    await this.#go(beat, { keepPicture: own });
    return !own && Boolean(pictureOf(this.#lesson.steps, beat));
  }

  /** One beat on, or back. @param {number} by */
  move(by) {
    if (this.#wasFullScreen && presenting()) root.requestFullscreen?.().catch(() => {});
    this.#wasFullScreen = false;
    const beat = this.#beat;
    if (!beat) return by > 0 ? this.#enter(this.#left) : undefined;
    const step = this.#lesson.steps[beat.step];
    if (by > 0 && step && !beat.told && tells(step)) {
      const answer = this.#answer(beat.step);
      if (!isGiven(step, answer) && !presenting() && !this.#nudged) return this.#nudge(step.choices.length > 0);
      this.#record(beat.step, { sealed: isGiven(step, answer) && !presenting() });
    }
    this.#go(neighbour(this.#lesson.steps, beat, by));
    if (this.#beat) this.#bringIntoView();
  }

  /** @param {Beat} beat */
  #enter(beat) {
    this.#go(beat);
    this.#bringIntoView();
  }

  #bringIntoView() {
    if (!presenting()) find("#coach-title").focus({ preventScroll: true });
    const stage = find(".stage");
    const { top, bottom } = stage.getBoundingClientRect();
    // A phone's picture is not yet at its full height when a link opens.
    if (top < 0 || bottom > innerHeight || innerWidth <= PHONE) stage.scrollIntoView({ behavior: prefersStillness() ? "auto" : "smooth", block: "start" });
  }

  /** @param {boolean} choosing */
  #nudge(choosing) {
    this.#nudged = true;
    find("#coach-note").textContent = `${choosing ? "Choose" : "Write"} an answer first: a guess will do. Or press again to skip.`;
  }

  /** @param {number} step */
  #answer(step) {
    return (presenting() ? this.#hands : answersTo(this.#lesson.id))[step] ?? {};
  }

  /** @param {number} step @param {Answer} change */
  #record(step, change) {
    const answer = { ...this.#answer(step), ...change };
    if (presenting()) this.#hands[step] = answer;
    else saveAnswer(this.#lesson.id, step, answer);
    this.#note();
  }

  #note() {
    const note = !this.#beat?.told && !presenting() && !lasting() ? FLEETING : "";
    if (find("#coach-note").textContent !== note) find("#coach-note").textContent = note;
  }

  /** @param {Beat | null} beat */
  #go(beat, { keepPicture = false } = {}) {
    // Neither a link nor Back may tell what has not been asked.
    if (beat?.told && !presenting()) beat = { ...beat, told: "sealed" in this.#answer(beat.step) };
    const picture = beat && !keepPicture ? pictureOf(this.#lesson.steps, beat) : null;
    if (beat && picture && picture.slug !== this.settings.spec.slug) return this.#leaveFor(picture.slug, beat);
    // With no outcome to show, a step goes on with the picture that the student has made.
    const stays = beat?.told && this.#beat?.step === beat.step && !this.#lesson.steps[beat.step].outcome;
    this.#beat = beat;
    if (beat) this.#left = beat.step < this.#lesson.steps.length ? beat : FIRST;
    this.#nudged = false;
    const hash = beat ? fragment(this.#name, beat) : "";
    history.replaceState(history.state, "", location.pathname + location.search + hash);
    remember("lesson", hash);
    find("#coach").hidden = !beat;
    root.classList.toggle("in-lesson", Boolean(beat));
    if (!picture) this.#letGo();
    const opening = picture && !stays ? this.#open(picture.query) : undefined;
    this.#veil();
    if (beat) this.#show(beat);
    else find('[data-action="lesson-start"]').focus({ preventScroll: true });
    return opening;
  }

  /** @param {string} slug @param {Beat} beat */
  #leaveFor(slug, beat) {
    const modes = new URLSearchParams([...new URLSearchParams(location.search)].filter(([key]) => CARRIED.includes(key)));
    if (presenting()) modes.set("present", "1");
    const query = String(modes) && `?${modes}`;
    find("#coach-note").textContent = "Opening the next page…";
    location[this.#beat ? "assign" : "replace"](`${prefix}${slug}${query}${fragment(this.#name, beat)}${document.fullscreenElement ? "&full" : ""}`);
  }

  /** @param {string} query */
  async #open(query) {
    this.#showing = query;
    this.#asOpened = null;
    remember("explored", false);
    ring(this.plot);
    await openWhole(this.settings, query);
    if (this.#showing === query) this.#asOpened = JSON.stringify(this.settings.request());
  }

  #noticeChange() {
    if (!this.#asOpened || this.#asOpened === JSON.stringify(this.settings.request())) return;
    remember("explored", true);
    this.#letGo();
    this.#veil();
  }

  #letGo() {
    this.#showing = this.#asOpened = null;
    ring(this.plot);
  }

  /** Hide the verdict while a step asks. A step with no outcome and no choices is for exploring, so there it comes back at the first change. */
  #veil() {
    const step = this.#beat && !this.#beat.told ? this.#lesson.steps[this.#beat.step] : undefined;
    const veiled = Boolean(step && (step.outcome || step.choices.length || this.#showing !== null));
    root.classList.toggle("asking", veiled);
    root.classList.toggle("explored", this.#showing === null);
    root.classList.toggle("exploring", Boolean(step && !step.outcome && !step.choices.length));
    this.plot.canvas.setAttribute("aria-labelledby", veiled ? "coach-question" : "sentence");
  }

  /** @param {Beat} beat */
  #show({ step: index, told }) {
    const { steps } = this.#lesson;
    const step = steps[index];
    const count = make("small", {}, step ? `${index + 1} of ${steps.length} ` : "Done ");
    find("#coach-title").replaceChildren(count, step ? step.title : this.#lesson.title);
    const content = !step ? this.#ending() : told ? telling(step, this.#answer(index), prefix) : this.#asking(index);
    find("#coach-text").replaceChildren(...content.filter((part) => part !== false));
    find("#coach-text").scrollTop = 0;
    this.#note();
    const onward = index + 1 < steps.length ? "Next step" : "Finish";
    const reveal = step && !told && tells(step) && (step.outcome ? step.outcome.label || "See what happens" : "Check my answer");
    const next = find('[data-action="lesson-next"]');
    setLabel(next, step ? reveal || onward : "Close");
    next.classList.toggle("primary", Boolean(step));
  }

  /** Whether the lesson was set by someone, and is not just the page's own. */
  get #assigned() {
    return this.#name !== this.settings.spec.slug;
  }

  /** @param {number} index */
  #asking(index) {
    const { steps, introduction, id } = this.#lesson;
    const answer = this.#answer(index);
    const picture = {
      attach: async () => this.#record(index, { picture: await pathOf(this.settings) }),
      detach: () => this.#record(index, { picture: undefined }),
      show: () => openWhole(this.settings, split(this.#answer(index).picture ?? "").query),
    };
    // On a shared computer, the next student begins here.
    const begun = answer.sealed || (index === 0 && Object.keys(answersTo(id)).length > 0);
    return [
      index === 0 && introduction.length > 0 && make("div", { class: "introduction" }, ...paragraphs(introduction, prefix)),
      ...asking(steps[index], answer, (change) => this.#record(index, change), prefix),
      this.#assigned && !answer.sealed && attaching(Boolean(answer.picture), picture),
      begun && !presenting() && this.#clearing(answer.sealed ? "This answer is final." : "Some answers are saved."),
    ];
  }

  #ending() {
    if (presenting()) return [make("p", {}, "That is the lesson. The sliders are yours: what would the class like to try?")];
    return [...ending(this.#lesson, { assigned: this.#assigned, open: (step) => this.#enter({ step, told: false }) }), this.#clearing("On a shared computer?")];
  }

  /** @param {string} reason */
  #clearing(reason) {
    const clear = () => {
      forget(`answers-${this.#lesson.id}`);
      this.#enter(FIRST);
    };
    return make("p", { class: "row aside" }, reason, warily("Clear my answers", clear));
  }
}
