// @ts-check
// Answers are filed under a lesson's id, which any change to a question changes. This finds them again.

import { setDone } from "./progress.js";
import { answersTo, forget, load, save } from "./store.js";

/** @typedef {import("./text.js").Lesson} Lesson */
/** @typedef {{ids: string[], name: string, asked: string[]}} Filed The editions of a title that were answered, the latest first, and what the latest asks. */

/** @param {string} text */
const folded = (text) => text.toLowerCase().replace(/\s/g, "");
/** @param {Lesson} lesson */
const keyOf = ({ title }) => `answers-titled-${folded(title)}.`;
/** @param {Lesson} lesson @returns {Filed | undefined} */
const filed = (lesson) => load(keyOf(lesson));
/** @param {import("./text.js").Step} step */
const gist = ({ plain, choices, challenge }) => folded(JSON.stringify([plain, choices.map((choice) => choice.plain), challenge?.goals]));
/** @param {string} id */
const isBegun = (id) => load(`answers-${id}`) !== undefined;

/** @param {string} id */
export const hasAnswers = (id) => Object.keys(answersTo(id)).length > 0;

/** Take up an edition, so that no other stands in for it, or lends it answers. @param {string} id */
export const begin = (id) => save(`answers-${id}`, answersTo(id));

/** Another edition of a built-in lesson, in which this browser has answers. @param {Lesson} lesson */
export const otherEdition = ({ id, editions }) => editions.find((other) => other.id !== id && hasAnswers(other.id));

/** The name of the released edition to play in place of today's, for a student who is in the middle of it. @param {Lesson} lesson */
export const standIn = (lesson) => (lesson.editions[0]?.id === lesson.id && !isBegun(lesson.id) ? otherEdition(lesson)?.name : undefined);

/** Note what the saved answers are answers to. @param {Lesson} lesson @param {string} name What stands for it in a link. */
export function file(lesson, name) {
  const ids = filed(lesson)?.ids ?? [];
  if (ids[0] !== lesson.id && hasAnswers(lesson.id)) save(keyOf(lesson), { ids: [...new Set([lesson.id, ...ids])], name, asked: lesson.steps.map(gist) });
}

/**
 * Copy the answers to an earlier edition's questions that are still asked, whatever their spaces and capitals.
 * Returns how many were kept and lost, and that edition's name; or nothing, if there was none.
 * @param {Lesson} lesson
 */
export function carryOver(lesson) {
  const earlier = filed(lesson);
  if (!earlier || isBegun(lesson.id) || !hasAnswers(earlier.ids[0])) return undefined;
  const given = answersTo(earlier.ids[0]);
  const asked = [...earlier.asked];
  const kept = lesson.steps.flatMap((step, index) => {
    const place = asked.indexOf(gist(step));
    if (place >= 0) asked[place] = ""; // A question may be asked twice.
    return given[place] ? [[index, given[place]]] : [];
  });
  if (kept.length) save(`answers-${lesson.id}`, Object.fromEntries(kept));
  return { kept: kept.length, lost: Object.keys(given).length - kept.length, name: earlier.name };
}

/** Forget the answers to every edition. @param {Lesson} lesson */
export function forgetAnswers(lesson) {
  for (const id of [lesson.id, ...lesson.editions.map(({ id }) => id), ...(filed(lesson)?.ids ?? [])]) forget(`answers-${id}`);
  forget(keyOf(lesson));
  setDone(lesson.builtIn, false);
}
