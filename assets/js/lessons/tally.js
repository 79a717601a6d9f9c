// @ts-check
// Hand-ins as one table, just as lessons/hand_ins.py makes it for the command line.

import { letter } from "./text.js";

/** @typedef {import("./record.js").HandIn & {file: string}} Filed */

/** @param {string} name */
const folded = (name) => name.toLowerCase().trim().replace(/\s+/g, " ");
/** @param {string} a @param {string} b */
const order = (a, b) => Number(a > b) - Number(a < b);

/** Each student's latest hand-in for the commonest lesson, by name, and notes on the rest. @param {Filed[]} handIns */
export function sift(handIns) {
  /** @param {Filed} one */
  const lesson = (one) => [one.lesson, ...one.answers.map(({ choices }) => choices.length)].join();
  const counts = new Map();
  for (const one of handIns) counts.set(lesson(one), (counts.get(lesson(one)) ?? 0) + 1);
  const [usual] = [...counts.keys()].sort((a, b) => counts.get(b) - counts.get(a));
  /** @type {Map<string, Filed>} */
  const latest = new Map();
  const notes = [];
  for (const one of [...handIns].sort((a, b) => order(b.time, a.time))) {
    const student = JSON.stringify([folded(one.name), one.browser]);
    const kept = latest.get(student);
    if (lesson(one) !== usual) notes.push(`${one.file} answers another lesson or edition, “${one.title}”.`);
    else if (kept) notes.push(`${one.file} ${one.time === kept.time ? "repeats" : "is an earlier try than"} ${kept.file}, which is used.`);
    else latest.set(student, one);
  }
  const students = [...latest.values()].sort((a, b) => order(folded(a.name), folded(b.name)) || order(a.time, b.time));
  for (const one of students) {
    const namesake = students.find(({ name }) => folded(name) === folded(one.name)) ?? one;
    if (namesake !== one) notes.push(`${one.file} bears the same name as ${namesake.file}. Both are used.`);
  }
  return { students, notes };
}

/**
 * Each question, with its right choices and everyone's answers.
 * @param {Filed[]} students @param {number[][]} [key] Marks a lesson that was set without answers.
 */
export function questions(students, key) {
  return students[0].answers.map(({ title, choices }, index) => {
    const answers = students.map((one) => one.answers[index]);
    return { title, choices, answers, right: key?.[index] ?? answers.find(({ right }) => right.length)?.right ?? [] };
  });
}

/** A header, and a row for each student. @param {Filed[]} students @param {number[][]} [key] */
export function table(students, key) {
  const asked = questions(students, key);
  const marked = asked.filter(({ right }) => right.length);
  const columns = [["Name", ...students.map(({ name }) => name)]];
  const score = (/** @type {number} */ row) => marked.filter(({ answers, right }) => right.includes(answers[row].choice ?? -1)).length;
  if (marked.length) columns.push([`Right, of ${marked.length}`, ...students.map((_, row) => String(score(row)))]);
  asked.forEach(({ title, answers }, index) => {
    columns.push([`${index + 1}. ${title}`, ...answers.map(({ choice, choices, words }) => (choice === null ? words : `${letter(choice)}. ${choices[choice]}`))]);
    if (answers.some(({ picture }) => picture)) columns.push([`${index + 1}. Picture`, ...answers.map(({ picture }) => picture)]);
  });
  columns.push(["Handed in (UTC)", ...students.map(({ time }) => time.slice(0, 19).replace("T", " "))], ["File", ...students.map(({ file }) => file)]);
  return columns[0].map((_, row) => columns.map((column) => column[row]));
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
