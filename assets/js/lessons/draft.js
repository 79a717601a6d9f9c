// @ts-check
// The lesson that an instructor is writing. It is saved at every change, and shared by all tabs.

import { Versions } from "../keeping/versions.js";
import { load, save } from "./store.js";

export const MOST_STEPS = 50; // As in lessons/lesson_file.py.

/** @typedef {{text: string, right: boolean, reply: string}} DraftChoice */
/** @typedef {{key: string, relation: string, value: string}} DraftGoal */
/** @typedef {{title: string, start: string, question: string, choices: DraftChoice[], outcome: string, label: string, explanation: string, goals?: DraftGoal[], hint?: string}} DraftStep */
/** @typedef {{title: string, introduction: string, steps: DraftStep[], closing?: string, open?: number}} Draft `open`: the step being edited. */

/** @returns {Draft} */
export const emptyDraft = () => ({ title: "", introduction: "", steps: [], closing: "" });

/** @returns {Draft} */
export function draft() {
  const saved = load("draft");
  return Array.isArray(saved?.steps) ? saved : emptyDraft();
}

/** @param {(draft: Draft) => unknown} edit */
export function change(edit) {
  const edited = draft();
  edit(edited);
  save("draft", edited);
}

/** @typedef {{draft: Draft} | {step: DraftStep, index: number} | {choice: DraftChoice, index: number, place: number}} Gone A whole draft that was replaced, or a part that was removed. */

/** @type {Versions<Gone>} */
const gone = new Versions("draft-versions", { load, save });

/** @param {Draft} one */
const worthKeeping = (one) => (one.steps.length ? { draft: one } : undefined);

/** @param {Draft} other */
export function replaceDraft(other) {
  const kept = worthKeeping(draft());
  if (kept) gone.keep(kept);
  save("draft", { ...other, open: 0 });
}

/** @param {number} index */
export const removeStep = (index) => change((edited) => gone.keep({ step: edited.steps.splice(index, 1)[0], index }));

/** @param {number} index @param {number} place */
export function removeChoice(index, place) {
  change((edited) => {
    const [choice] = edited.steps[index].choices.splice(place, 1);
    if (choice.text || choice.reply) gone.keep({ choice, index, place });
  });
}

/** What `undo` and `redo` would bring back. */
export const waysBack = () => gone.next;

/** A part goes back into the draft as that now is, so later typing stays. A whole draft changes places with it. */
export function undo() {
  const last = gone.next.undo;
  bringBack(gone.undo(last && "draft" in last ? worthKeeping(draft()) : undefined));
}

export const redo = () => bringBack(gone.redo(worthKeeping(draft())));

/** @param {Gone | undefined} part */
function bringBack(part) {
  if (!part) return;
  if ("draft" in part) return save("draft", part.draft);
  change((edited) => {
    if ("step" in part) edited.steps.splice(part.index, 0, part.step);
    edited.open = Math.min(part.index, edited.steps.length - 1);
    if ("choice" in part) edited.steps[edited.open]?.choices.splice(part.place, 0, part.choice);
  });
}

/** Begin a step at a picture. Returns its number, or 0 if the lesson is full. @param {string} start */
export function addStep(start) {
  const number = draft().steps.length + 1;
  if (number > MOST_STEPS) return 0;
  change((edited) => {
    edited.steps.push({ title: "", start, question: "", choices: [], outcome: "", label: "", explanation: "" });
    edited.open = number - 1;
  });
  return number;
}

/** @param {Draft} edited @param {number} from @param {number} to */
export function moveStep(edited, from, to) {
  edited.steps.splice(to, 0, ...edited.steps.splice(from, 1));
  edited.open = to;
}
