// @ts-check
// The player's last card: what the student now knows, what is still unanswered, and handing in.

import { prefix } from "../api.js";
import { answersTo, isGiven, load, save } from "./store.js";
import { button, make, paragraphs, saveText } from "./text.js";

const LONGEST_NAME = 120;

/** @typedef {import("./text.js").Lesson} Lesson */
/** @typedef {import("./player.js").Source} Source */

/** The link that stands alone at the end of the closing, if any. @param {Lesson} lesson */
export function onward({ closing: text }) {
  const last = text.at(-1) ?? [];
  return last.length === 1 && last[0][2] ? { label: last[0][0], path: last[0][2] } : null;
}

/** What the student now knows, or else `instead`. @param {Lesson} lesson @param {string} instead */
export function closing(lesson, instead) {
  const known = lesson.closing.slice(0, onward(lesson) ? -1 : undefined);
  return [known.length ? make("div", { class: "said right" }, make("p", {}, make("strong", {}, "What you now know")), ...paragraphs(known, prefix)) : make("p", {}, instead)];
}

/** The indices of the steps that have no answer. @param {Lesson} lesson */
function unanswered({ id, steps }) {
  const answers = answersTo(id);
  return steps.flatMap((step, index) => (isGiven(step, answers[index] ?? {}) ? [] : [index]));
}

/** Whether one who has come to its end has done it, and not just leafed through. @param {Lesson} lesson */
export const isDone = (lesson) => 2 * unanswered(lesson).length <= lesson.steps.length;

/** @param {Lesson} lesson @param {Source} source @param {(step: number) => void} open @returns {(HTMLElement | false)[]} */
export function ending(lesson, source, open) {
  const assigned = source.isSet(lesson);
  const blank = unanswered(lesson);
  // The closing would give away the answer to a choice that was skipped.
  const closes = lesson.closing.length ? !blank.some((index) => lesson.steps[index].choices.length) : !blank.length;
  const form = handInForm(lesson, source);
  return [
    ...(closes ? closing(lesson, assigned ? "You have answered every step." : "That is the lesson. The sliders are yours: test a prediction of your own.") : []),
    blank.length > 0 && make("p", { class: "row" }, "Not answered yet:", ...blank.map((index) => button(`Step ${index + 1}`, () => open(index)))),
    assigned ? form : make("details", {}, make("summary", {}, "Hand in my answers"), form),
    Boolean(load("draft")?.steps?.length) && make("a", { href: `${prefix}lessons#write` }, "Back to the lesson that I am writing"),
  ];
}

/** @param {Lesson} lesson @param {Source} source */
function handInForm(lesson, source) {
  const key = `answers-${lesson.id}-by`;
  const student = load(key) ?? { name: "", browser: crypto.getRandomValues(new Uint32Array(2)).join("") };
  const name = make("input", { id: "student-name", type: "text", required: true, pattern: ".*\\S.*", maxlength: LONGEST_NAME, autocomplete: "name", value: student.name });
  name.addEventListener("input", () => save(key, Object.assign(student, { name: name.value.trim() })));
  const submit = make("button", { class: "button primary", "data-action": "hand-in", onclick }, "Hand in: save my answers as a file");
  const status = make("p", { role: "status" });

  /** A sandboxed frame may forbid forms, which then never hear "submit". Enter clicks the button too. @param {Event} event */
  async function onclick(event) {
    event.preventDefault();
    if (!name.reportValidity()) return;
    submit.disabled = true;
    const hurry = new AbortController();
    const progress = make("span", {}, "Drawing the pictures… ");
    status.replaceChildren(progress, button("Save without the rest", () => hurry.abort(), "quiet"));
    try {
      const { handIn } = await import("./hand-in.js");
      const drawing = (/** @type {number} */ step) => (progress.textContent = `Drawing picture ${step + 1} of ${lesson.steps.length}… `);
      const { text, missing } = await handIn(lesson, answersTo(lesson.id), student, source, { drawing, signal: hurry.signal });
      const file = saveText(text, `${student.name} ${lesson.title}`, "html");
      const gaps = missing ? ` All your answers are in it, but ${missing} of the pictures are there as links only.` : "";
      status.textContent = `Saved as ${file}.${gaps} Nothing has been sent: give that file to your instructor.`;
    } catch {
      status.textContent = "The file could not be made. Your answers are kept: reload the page, and try again.";
    }
    submit.disabled = false;
  }
  return make("form", { class: "hand-in" }, make("label", { for: name.id }, "Your name"), name, submit, status);
}
