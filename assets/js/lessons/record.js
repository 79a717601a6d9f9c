// @ts-check
// The part of a hand-in that is collected. lessons/hand_ins.py reads it too.

import { addressOf } from "./links.js";

export const MARK = "sinkevo hand-in";
export const VERSION = 1;

const FOUND = /id="sinkevo-record" value="([^"]*)"/;
const DAMAGED = "is damaged or cut short. Ask for it again.";

/** @typedef {{title: string, choices: string[], right: number[], choice: number | null, words: string, picture: string, met?: boolean, hinted?: boolean}} Recorded Only a challenge has the last two. */
/** @typedef {{version: number, lesson: string, title: string, name: string, browser: string, time: string, answers: Recorded[]}} HandIn */

/** The indices of a step's right choices. @param {import("./text.js").Step} step */
export const ticked = (step) => step.choices.flatMap(({ right }, index) => (right ? [index] : []));

/**
 * @param {import("./text.js").Lesson} lesson @param {Record<number, import("./store.js").Answer>} answers
 * @param {{name: string, browser: string}} student @param {string} site @returns {HandIn}
 */
export function record(lesson, answers, { name, browser }, site) {
  const recorded = lesson.steps.map((step, index) => {
    const { choice = null, words = "", picture, met = false, hinted = false } = answers[index] ?? {};
    const choices = step.choices.map(({ plain }) => plain);
    return { title: step.title || step.plain, choices, right: ticked(step), choice, words, picture: picture ? addressOf(site, picture) : "", ...(step.challenge && { met, hinted }) };
  });
  return { version: VERSION, lesson: lesson.id, title: lesson.title, name, browser, time: new Date().toISOString(), answers: recorded };
}

/** As JSON in plain ASCII, which no change of encoding harms, with nothing that HTML escapes but quotes. @param {HandIn} handIn */
export const asText = (handIn) => JSON.stringify(handIn).replace(/[^ -~]|[<>&']/g, (sign) => `\\u${sign.charCodeAt(0).toString(16).padStart(4, "0")}`);

/** The record in a file's text. Throws an Error with what to say after the file's name. @param {string} file @returns {HandIn} */
export function readRecord(file) {
  if (file.startsWith("PK\x03\x04")) throw new Error("is a zip archive or an Office file, not a hand-in.");
  const text = file.replaceAll("\0", "");
  const found = FOUND.exec(text);
  if (!found && !text.includes(MARK)) throw new Error("is not a sinkevo hand-in.");
  let read;
  try {
    read = JSON.parse(found?.[1].replace(/&(quot|#34|#x22);/g, '"') ?? "");
  } catch {
    throw new Error(DAMAGED);
  }
  if (read?.version > VERSION) throw new Error("was made by a later sinkevo. Update sinkevo to read it.");
  if (!isWhole(read)) throw new Error(DAMAGED);
  return read;
}

/** @param {unknown[]} values */
const areText = (...values) => values.every((value) => typeof value === "string");

/** @param {any} read */
function isWhole(read) {
  const { version, lesson, title, name, browser, time, answers } = read ?? {};
  return Number.isInteger(version) && areText(lesson, title, name, browser, time) && Array.isArray(answers) && answers.every(isAnswer);
}

/** @param {any} answer */
function isAnswer(answer) {
  const { title, choices, right, choice, words, picture, met = false } = answer ?? {};
  if (typeof met !== "boolean") return false;
  if (!Array.isArray(choices) || !Array.isArray(right) || !areText(title, words, picture) || !choices.every((text) => areText(text))) return false;
  return [...right, choice].every((index) => index === null || (Number.isInteger(index) && index in choices));
}
