// @ts-check
// Hand-ins as one table, just as lessons/tally.py makes it for the command line.

import { letter } from "./text.js";

/** @typedef {import("./record.js").HandIn & {file: string}} Filed */
/** @typedef {{id: string, students: Filed[], right: number[][]}} Edition The hand-ins that answer the very same questions, and each question's right choices. */

/** @param {string} name */
const folded = (name) => name.toLowerCase().trim().replace(/\s+/g, " ");
/** @param {string} a @param {string} b */
const order = (a, b) => Number(a > b) - Number(a < b);

/**
 * Each student's latest hand-in for each edition of the commonest lesson, and notes on the rest.
 * @param {Filed[]} handIns @param {Map<string, string>} [names] The built-in lessons' names, by id. Editions of one lesson share that name, or a title.
 */
export function sift(handIns, names = new Map()) {
  const titles = new Map(handIns.map((one) => [one.lesson, folded(one.title)]));
  const builtIn = new Map([...titles].filter(([id]) => names.has(id)).map(([id, title]) => [title, names.get(id)]));
  /** @param {Filed} one */
  const lesson = (one) => builtIn.get(titles.get(one.lesson) ?? "") ?? ` ${titles.get(one.lesson)}`;
  const counts = new Map();
  for (const one of handIns) counts.set(lesson(one), (counts.get(lesson(one)) ?? 0) + 1);
  const [usual] = [...counts.keys()].sort((a, b) => counts.get(b) - counts.get(a));
  /** @type {Map<string, Map<string, Filed>>} */
  const found = new Map();
  const notes = [];
  for (const one of [...handIns].sort((a, b) => order(b.time, a.time))) {
    if (lesson(one) !== usual) {
      notes.push(`${one.file} answers another lesson, “${one.title}”.`);
      continue;
    }
    const [edition, student] = [[one.lesson, ...one.answers.map(({ choices }) => choices.length)].join(), JSON.stringify([folded(one.name), one.browser])];
    const latest = found.get(edition) ?? new Map();
    const kept = latest.get(student);
    if (kept) notes.push(`${one.file} ${one.time === kept.time ? "repeats" : "is an earlier try than"} ${kept.file}, which is used.`);
    else found.set(edition, latest.set(student, one));
  }
  const editions = [...found.values()].sort((a, b) => b.size - a.size).map((latest) => asEdition([...latest.values()]));
  const everyone = editions.flatMap(({ students }) => students);
  for (const one of everyone) {
    const namesake = everyone.find(({ name }) => folded(name) === folded(one.name)) ?? one;
    if (namesake !== one) notes.push(`${one.file} bears the same name as ${namesake.file}. Both are used.`);
  }
  return { editions, notes };
}

/** @param {Filed[]} students @returns {Edition} */
function asEdition(students) {
  students.sort((a, b) => order(folded(a.name), folded(b.name)) || order(a.time, b.time));
  const right = students[0].answers.map((_, index) => students.map(({ answers }) => answers[index].right).find((ticked) => ticked.length) ?? []);
  return { id: students[0].lesson, students, right };
}

/** Each question, with its right choices and everyone's answers. @param {Edition} edition */
export function questions({ students, right }) {
  return students[0].answers.map(({ title, choices }, index) => ({ title, choices, answers: students.map((one) => one.answers[index]), right: right[index] ?? [] }));
}

/** A header, and a row for each student. Editions share the columns that they head alike. @param {Edition[]} editions */
export function table(editions) {
  const rows = editions.flatMap((edition, index) => {
    const asked = questions(edition);
    return edition.students.map((one) => row(asked, one, editions.length > 1 ? String(index + 1) : ""));
  });
  const header = [...new Set([0, 1, 2].flatMap((part) => rows.flatMap((parts) => parts[part].map(([head]) => head))))];
  return [header, ...rows.map((parts) => header.map((head) => parts.flat().find((cell) => cell[0] === head)?.[1] ?? ""))];
}

/** The headed cells before the answers, the answers, and those after. @param {ReturnType<typeof questions>} asked @param {Filed} one @param {string} edition */
function row(asked, { name, answers, time, file }, edition) {
  const before = [["Name", name], ...(edition ? [["Edition", edition]] : [])];
  const marked = asked.filter(({ right }) => right.length).length;
  if (marked) before.push([`Right, of ${marked}`, String(asked.filter(({ right }, index) => right.includes(answers[index].choice ?? -1)).length)]);
  const given = asked.flatMap(({ title, answers: all }, index) => [
    [`${index + 1}. ${title}`, said(answers[index])],
    ...(all.some(({ picture }) => picture) ? [[`${index + 1}. Picture`, answers[index].picture]] : []),
  ]);
  return [before, given, [["Handed in (UTC)", time.slice(0, 19).replace("T", " ")], ["File", file]]];
}

/** An answer in a few words. @param {import("./record.js").Recorded} answer */
export function said({ choice, choices, words, met, hinted }) {
  if (met !== undefined) return `${met ? "Met" : "Not met"}${hinted === true ? ", with the hint" : ""}`;
  return choice === null ? words : `${letter(choice)}. ${choices[choice]}`;
}

/** As engine/exports.py writes it: no cell is a formula, and a mark tells Excel of UTF-8. @param {string[][]} rows */
export function asCsv(rows) {
  /** @param {string} text */
  function cell(text) {
    const safe = /^ *[=+\-@\t\r]/.test(text) ? `'${text}` : text;
    return /[",\r\n]/.test(safe) ? `"${safe.replaceAll('"', '""')}"` : safe;
  }
  const text = rows.map((row) => `${row.map(cell).join(",")}\r\n`).join("");
  return /[\u0080-\uffff]/.test(text) ? `\ufeff${text}` : text;
}
