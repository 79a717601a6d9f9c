// @ts-check
// Which built-in lessons this browser has been through. Any page may ask.

import { load, save } from "./store.js";

const KEY = "answers-done"; // Cleared with all answers.

/** Their names: a page's slug, or a tour's name. @returns {string[]} */
export function doneLessons() {
  const saved = load(KEY);
  return Array.isArray(saved) ? saved : [];
}

/** @param {string} name @param {boolean} done */
export function setDone(name, done) {
  const before = doneLessons();
  if (name && before.includes(name) !== done) save(KEY, done ? [...before, name] : before.filter((other) => other !== name));
}
