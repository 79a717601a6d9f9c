// @ts-check
// The lesson that an instructor is writing. It is saved at every change, and shared by all tabs.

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

/** The same, for a change that loses something: `undo` brings it back. @param {(draft: Draft) => unknown} edit */
export function changeUndoably(edit) {
  save("draft-before", draft());
  change(edit);
}

export const undo = () => save("draft", load("draft-before") ?? draft());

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
