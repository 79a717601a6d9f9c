// @ts-check
// The small print under the player's cards: whose answers are saved, for how long, and to which edition.

import { begin, forgetAnswers, otherEdition } from "./editions.js";
import { button, count, make, warily } from "./text.js";

/** @typedef {import("./text.js").Lesson} Lesson */

/** @param {string} words @param {Node | false} [action] */
export const aside = (words, action) => make("p", { class: "row aside" }, words, action);

/** @param {Lesson} lesson @param {string} reason @param {() => void} restart */
export const clearing = (lesson, reason, restart) => aside(reason, warily("Clear my answers", () => (forgetAnswers(lesson), restart())));

/**
 * If the student has answers in another edition than today's, say so, and offer the other.
 * @param {Lesson} lesson @param {ReturnType<typeof import("./editions.js").carryOver>} carried @param {(name: string) => void} turnTo
 */
export function aboutEditions(lesson, carried, turnTo) {
  const [today] = lesson.editions;
  if (today && today.id !== lesson.id) {
    return aside("You began this lesson before it was rewritten, and can finish it here.", button("Start the new edition", () => (begin(today.id), turnTo(today.name)), "quiet"));
  }
  const other = otherEdition(lesson);
  if (other) return aside("You have answers in an earlier edition.", button("Open it", () => turnTo(other.name), "quiet"));
  if (!carried) return false;
  const { kept, lost, name } = carried;
  const fate = lost ? `${count(lost, "answer")} to changed questions could not be kept here.` : `Your ${kept > 1 ? "answers are" : "answer is"} kept.`;
  return aside(`This lesson has changed since you answered it. ${fate}`, lost > 0 && name !== lesson.builtIn && button("Open the earlier edition", () => turnTo(name), "quiet"));
}
