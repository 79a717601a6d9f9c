// @ts-check
// A challenge's goal in the editor: pick one of the picture's results, and a value.

import { valuesOf } from "./goals.js";
import { drawn } from "./picture-field.js";
import { button, make } from "./text.js";

/** @typedef {import("./draft.js").DraftGoal} DraftGoal */
/** @typedef {import("./pictures.js").Still} Still */

const RELATIONS = { number: ["is above", "is below", "is", "is not"], other: ["is", "is not"] };

/** @param {number | boolean | string} value */
const written = (value) => (typeof value === "boolean" ? (value ? "yes" : "no") : typeof value === "number" ? String(Number(value.toPrecision(3))) : value);

/**
 * The results that the pictures' verdicts name, and then their other ones, each with its value in each picture.
 * @param {Still[]} pictures
 */
function resultsOf(pictures) {
  const labels = new Map(pictures.flatMap(({ named }) => named).map(([key, label]) => [key, `${label} (${key})`]));
  for (const key of pictures.flatMap(({ results }) => Object.keys(results))) if (!labels.has(key)) labels.set(key, key);
  const all = [...labels].map(([key, label]) => ({ key, label, values: pictures.map(({ results }) => valuesOf(results, key)) }));
  return all.filter(({ values }) => values.flat().length > 0);
}

/**
 * @param {{start: string, outcome: string}} step @param {DraftGoal} goal
 * @param {{changed: (goal: DraftGoal) => void, remove: () => void}} editor
 */
export function goalField({ start, outcome }, goal, { changed, remove }) {
  const row = make("div", { class: "goal-row", role: "group", "aria-label": "Goal" }, make("p", { class: "aside" }, "Reading the picture's results…"));

  /** @param {ReturnType<typeof resultsOf>} results */
  function show(results) {
    const result = results.find(({ key }) => key === goal.key);
    const seen = result?.values.flat() ?? [];
    const isNumber = typeof seen[0] === "number" || !result;
    /** @param {string} label @param {keyof DraftGoal} part @param {string[][]} options Values, and any labels. */
    function menu(label, part, options) {
      const all = options.some(([value]) => value === goal[part]) ? options : [[goal[part], goal[part] || "Choose a result…"], ...options];
      const made = make("select", { "aria-label": label }, ...all.map(([value, words = value]) => make("option", { value, selected: value === goal[part] }, words)));
      made.addEventListener("change", () => (part === "key" ? pick(results, made.value) : changed((goal = { ...goal, [part]: made.value }))));
      return made;
    }
    const box = make("input", { type: "text", value: goal.value, "aria-label": "Value", oninput: () => changed((goal = { ...goal, value: box.value })) });
    const kinds = typeof seen[0] === "boolean" ? ["yes", "no"] : [...new Set(seen.map(written))];
    const now = result?.values.map((values, index) => `${values.map(written).join(", ") || "none"} in the ${index ? "solution" : "first picture"}`).join("; ");
    const more = typeof seen[0] === "string" && kinds.length < 2 ? " For another outcome, give the step a solution that shows it." : "";
    row.replaceChildren(
      menu("Result", "key", results.map(({ key, label }) => [key, label])),
      menu("Relation", "relation", RELATIONS[isNumber ? "number" : "other"].map((relation) => [relation])),
      isNumber ? box : menu("Value", "value", kinds.map((kind) => [kind])),
      make("button", { type: "button", class: "button", "aria-label": "Remove this goal", onclick: remove }, "×"),
      make("p", { class: "aside" }, now && `It is ${now}.${more}`),
    );
  }

  /** Begin with a goal that the first picture does not meet, and the solution does. @param {ReturnType<typeof resultsOf>} results @param {string} key */
  function pick(results, key) {
    const [[from], [to] = []] = results.find((result) => result.key === key)?.values ?? [[]];
    if (typeof (to ?? from) === "number") {
      const [a, b] = [Number(from ?? to), Number(to ?? from)];
      goal = { key, relation: b < a ? "is below" : "is above", value: written((a + b) / 2) };
    } else goal = { key, relation: to !== undefined && to !== from ? "is" : "is not", value: written(to ?? from ?? "") };
    changed(goal);
    show(results);
    row.querySelector("select")?.focus();
  }

  Promise.all([start, outcome].filter(Boolean).map(drawn)).then(
    (pictures) => show(resultsOf(pictures)),
    () => row.replaceChildren(make("p", { class: "aside" }, "A goal can be set once the pictures are drawn."), button("Remove this goal", remove, "quiet")),
  );
  return row;
}
