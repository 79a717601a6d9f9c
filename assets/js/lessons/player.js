// @ts-check
// Plays a lesson beside the picture: a step asks, the student commits, and only then it tells.

import { lost, prefix } from "../api.js";
import { onAction, prefersStillness, root, setLabel } from "../dom.js";
import { recall, remember } from "../memory.js";
import { aboutEditions, aside, clearing } from "./asides.js";
import { beatIn, fragment, lessonIn, neighbour, pictureOf, tells } from "./beats.js";
import { asking, attaching, challenging, telling } from "./cards.js";
import { carryOver, file, hasAnswers, standIn } from "./editions.js";
import { closing, ending, isDone, onward } from "./ending.js";
import { meets } from "./goals.js";
import { split } from "./links.js";
import { setDone } from "./progress.js";
import { answersTo, expiryWarning, isGiven, saveAnswer, storageWarning } from "./store.js";
import { find, make, paragraphs } from "./text.js";

/** @typedef {import("./beats.js").Beat} Beat */
/** @typedef {import("./live-source.js").LiveSource | import("../export/file-source.js").FileSource} Source */
/** @typedef {import("./store.js").Answer} Answer */
/** @typedef {import("./text.js").Lesson} Lesson */

const FIRST = { step: 0, told: false };
const PHONE = 760; // As in scenario.css.
const CARRIED = ["present", "embed", "theme"]; // The modes that go with a lesson to its next page.

const presenting = () => root.classList.contains("presenting");

export class Player {
  /** @type {Lesson} */
  #lesson;
  /** What stands for the lesson in a link: a built-in one's name, or a whole lesson, packed. @type {string} */
  #name;
  /** Null while the player is closed. @type {Beat | null} */
  #beat = null;
  /** The beat at which the student came in, who may not be the one whose answers are saved. @type {Beat | null} */
  #entry = null;
  /** What became of the answers to an earlier edition. @type {ReturnType<typeof carryOver>} */
  #carried;
  #nudged = false;
  /** A new page ends full screen, and only a key press may bring it back. */
  #wasFullScreen = new URLSearchParams(location.hash.slice(1)).has("full");
  /** A class's show of hands is not saved as the presenter's answer. @type {Record<number, Answer>} */
  #hands = {};

  /** @param {Source} source Of lessons and pictures. */
  constructor(source) {
    this.source = source;
    [this.#lesson, this.#name] = [source.own, source.name];
    onAction("lesson-start", () => this.#start());
    // A double click would skip the question, or its explanation.
    onAction("lesson-next", (/** @type {HTMLElement} */ _, /** @type {MouseEvent} */ { detail }) => detail > 1 || this.move(1));
    onAction("lesson-back", () => this.move(-1));
    onAction("lesson-close", () => this.#go(null));
    source.addEventListener("explored", () => (remember("explored", true), this.#veil()));
    source.addEventListener("settled", () => this.#judge());
    addEventListener("hashchange", () => /^#(lesson|picture)=/.test(location.hash) && location.reload());
    // Present keeps answers of its own, and the browser's Back may return to a page as it was left.
    const refresh = () => this.#beat && this.#show(this.#beat);
    document.addEventListener("look", refresh);
    addEventListener("pageshow", refresh);
  }

  /** Open the lesson or picture that the address's fragment holds, if any. True if that has chosen the picture. */
  async resume() {
    const { hash } = location;
    const [name, named] = [lessonIn(hash), new URLSearchParams(hash.slice(1))];
    if (name === null) {
      const picture = named.get("picture"); // See addressOf.
      if (!picture) return false;
      history.replaceState(history.state, "", location.pathname + location.search);
      await this.source.open(picture);
      return true;
    }
    if (!(await this.#take(name))) return false;
    const beat = beatIn(hash, this.#lesson.steps);
    this.#entry = named.has("on") ? null : beat;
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
    if (!beat) return by > 0 ? this.#start() : undefined;
    const step = this.#lesson.steps[beat.step];
    const link = by > 0 && !step ? onward(this.#lesson) : null;
    if (link) return this.#leaveFor(link.path);
    let next = neighbour(this.#lesson.steps, beat, by);
    if (by > 0 && step && !beat.told && tells(step) && !presenting()) {
      if (isGiven(step, this.#answer(beat.step))) this.#record(beat.step, { sealed: true });
      else if (this.#nudged) next = { step: beat.step + 1, told: false }; // A skip shows no answer.
      else return this.#nudge(step);
    }
    this.#entry = null;
    this.#go(next);
    if (this.#beat) this.#bringIntoView();
  }

  /** Take up the lesson that was last open here, or else the one that suits the picture. */
  async #start() {
    const left = recall("left") ?? fragment(this.source.suggested, FIRST);
    if (await this.#take(lessonIn(left) ?? "")) this.#enter(beatIn(left, this.#lesson.steps));
  }

  /** False if the lesson cannot be had. @param {string} name @returns {Promise<boolean>} */
  async #take(name) {
    try {
      if (name !== this.#name) [this.#lesson, this.#name] = [await this.source.lesson(name), name];
    } catch (error) {
      this.source.notify(`The lesson could not be opened. ${lost(error)}`);
      return false;
    }
    if (presenting() || new URLSearchParams(location.search).get("present") === "1") return true;
    const released = standIn(this.#lesson);
    if (released) return this.#take(released);
    this.#carried = carryOver(this.#lesson);
    file(this.#lesson, name);
    return true;
  }

  /** @param {Beat} beat */
  #enter(beat) {
    this.#go((this.#entry = beat));
    this.#bringIntoView();
  }

  #bringIntoView() {
    if (!presenting()) find("#coach-title").focus({ preventScroll: true });
    const stage = find(".stage");
    const { top, bottom } = stage.getBoundingClientRect();
    // A phone's picture is not yet at its full height when a link opens.
    if (top < 0 || bottom > innerHeight || innerWidth <= PHONE) stage.scrollIntoView({ behavior: prefersStillness() ? "auto" : "smooth", block: "start" });
  }

  /** @param {import("./text.js").Step} step */
  #nudge({ choices, challenge }) {
    this.#nudged = true;
    const first = challenge ? "Meet the challenge first" : `${choices.length ? "Choose" : "Write"} an answer first: a guess will do`;
    find("#coach-note").textContent = `${first}. Or press again to skip.`;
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
    file(this.#lesson, this.#name);
    this.#note();
  }

  #note() {
    const note = this.#beat?.told || presenting() ? "" : storageWarning("your answers");
    if (find("#coach-note").textContent !== note) find("#coach-note").textContent = note;
  }

  /** Hold a challenge against the picture that the student has made. */
  async #judge() {
    const beat = this.#beat;
    const challenge = beat && !beat.told && this.#lesson.steps[beat.step]?.challenge;
    const shown = this.source.shown;
    if (!challenge || !shown || !this.source.explored || "met" in this.#answer(beat.step)) return;
    root.classList.toggle("astray", shown.view !== challenge.view);
    if (shown.view !== challenge.view || !challenge.goals.every((goal) => meets(goal, shown.results))) return;
    this.#record(beat.step, { met: true });
    this.#show(beat);
    await shown.path().then((picture) => this.#record(beat.step, { picture }), () => {});
  }

  /** @param {Beat | null} beat */
  #go(beat, { keepPicture = false } = {}) {
    const { steps } = this.#lesson;
    // Neither a link nor Back may tell what has not been asked.
    if (beat?.told && !presenting()) beat = { ...beat, told: Boolean(this.#answer(beat.step).sealed) };
    const picture = beat && !keepPicture ? pictureOf(steps, beat) : null;
    if (beat && picture && !this.source.draws(picture)) return this.#leaveFor(`/${picture.slug}${fragment(this.#name, beat)}${this.#entry ? "" : "&on"}`);
    // A step goes on with the picture that the student has made, if that met its goal or there is no outcome to show.
    const stays = beat?.told && this.#beat?.step === beat.step && (!steps[beat.step].outcome || (this.#answer(beat.step).met && this.source.explored));
    this.#beat = beat;
    this.#nudged = false;
    const hash = beat ? fragment(this.#name, beat) : "";
    history.replaceState(history.state, "", location.href.split("#")[0] + hash);
    remember("lesson", hash);
    if (beat) remember("left", beat.step < steps.length ? hash : fragment(this.#name, FIRST));
    find("#coach").hidden = !beat;
    root.classList.toggle("in-lesson", Boolean(beat));
    this.source.turnTo(steps, beat);
    if (!picture) this.source.letGo();
    const opening = picture && !stays ? this.#open(picture.query) : undefined;
    this.#veil();
    if (beat) this.#show(beat);
    else find('[data-action="lesson-start"]').focus({ preventScroll: true });
    return opening;
  }

  /** @param {string} query */
  #open(query) {
    remember("explored", false);
    root.classList.remove("astray");
    return this.source.show(query);
  }

  /** @param {string} path From the site's root. */
  #leaveFor(path) {
    const address = new URL(prefix + path.slice(1), location.href);
    for (const [key, value] of new URLSearchParams(location.search)) if (CARRIED.includes(key)) address.searchParams.set(key, value);
    if (presenting()) address.searchParams.set("present", "1");
    if (document.fullscreenElement && address.hash) address.hash += "&full";
    find("#coach-note").textContent = "Opening the next page…";
    location[this.#beat ? "assign" : "replace"](address);
  }

  /** Hide the verdict while a step asks for a prediction. In a task to explore it comes back at the first change, and a challenge needs it throughout. */
  #veil() {
    const step = this.#beat && !this.#beat.told ? this.#lesson.steps[this.#beat.step] : undefined;
    const predicting = Boolean(step && !step.challenge && (step.outcome || step.choices.length));
    const veiled = predicting || Boolean(step && !step.challenge && !this.source.explored);
    root.classList.toggle("asking", veiled);
    root.classList.toggle("never-told", Boolean(predicting && step && !tells(step)));
    root.classList.toggle("explored", this.source.explored);
    root.classList.toggle("exploring", Boolean(step) && !predicting);
    this.source.labelBy(veiled ? "coach-question" : "sentence");
  }

  /** @param {Beat} beat */
  #show({ step: index, told }) {
    const { steps } = this.#lesson;
    const step = steps[index];
    const place = make("small", {}, step ? `${index + 1} of ${steps.length} ` : "Done ");
    find("#coach-title").replaceChildren(place, step ? step.title : this.#lesson.title);
    const content = !step ? this.#ending() : told ? telling(step, this.#answer(index), prefix) : this.#asking(index);
    const asides = presenting() ? [] : this.#asides({ step: index, told });
    find("#coach-text").replaceChildren(...[...content, ...asides].filter((part) => part instanceof Element));
    find("#coach-text").scrollTop = 0;
    this.#note();
    const link = step ? null : onward(this.#lesson);
    const ahead = index + 1 < steps.length ? "Next step" : "Finish";
    const next = find('[data-action="lesson-next"]');
    setLabel(next, link ? link.label : !step ? "Close" : (!told && this.#revealing(index)) || ahead);
    next.classList.toggle("primary", Boolean(step || link));
  }

  /** The label of the button that leads on from a question, or "" if nothing is told next. @param {number} index */
  #revealing(index) {
    const step = this.#lesson.steps[index];
    if (!tells(step)) return "";
    if (step.challenge) return presenting() || isGiven(step, this.#answer(index)) ? "See why" : "";
    return step.outcome ? step.outcome.label || "See what happens" : "Check my answer";
  }

  /** @param {number} index */
  #asking(index) {
    const { steps, introduction } = this.#lesson;
    const [step, answer] = [steps[index], this.#answer(index)];
    const opening = index === 0 && introduction.length > 0 && make("div", { class: "introduction" }, ...paragraphs(introduction, prefix));
    const record = (/** @type {Answer} */ change) => this.#record(index, change);
    if (step.challenge) {
      const giveUp = () => (record({ met: false }), this.move(1));
      return [opening, ...challenging(step, answer, { hinted: () => record({ hinted: true }), giveUp, restart: () => this.#open(step.start.query) }, prefix)];
    }
    const picture = {
      attach: async () => record({ picture: await this.source.path() }),
      detach: () => record({ picture: undefined }),
      show: () => this.source.open(split(this.#answer(index).picture ?? "").query),
    };
    return [opening, ...asking(step, answer, record, prefix), this.source.isSet(this.#lesson) && !answer.sealed && attaching(Boolean(answer.picture), picture)];
  }

  #ending() {
    if (presenting()) return closing(this.#lesson, "That is the lesson. The sliders are yours: what would the class like to try?");
    if (isDone(this.#lesson)) setDone(this.#lesson.builtIn, true);
    return ending(this.#lesson, this.source, (step) => this.#enter({ step, told: false }));
  }

  /** On a shared computer the next student may come in at any step, so these stand wherever one comes in. @param {Beat} beat */
  #asides({ step: index, told }) {
    const lesson = this.#lesson;
    const { sealed, met } = this.#answer(index);
    const ended = index === lesson.steps.length;
    const turnTo = async (/** @type {string} */ name) => (await this.#take(name)) && this.#enter(FIRST);
    const found = (this.#entry || (index === 0 && !told)) && !met && hasAnswers(lesson.id);
    const reason = ended ? "On a shared computer?" : sealed && !told ? "This answer is final. Not yours?" : found && "This browser has saved answers. Not yours?";
    const expiry = this.source.isSet(this.#lesson) && this.#entry && expiryWarning("saved answers");
    return [
      (this.#entry || ended) && aboutEditions(lesson, this.#carried, turnTo),
      reason && clearing(lesson, reason, () => turnTo(lesson.builtIn || this.#name)),
      expiry && aside(`${expiry} Hand in before then.`),
    ];
  }
}
