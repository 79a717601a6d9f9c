// @ts-check
// What the player shows at each beat of a step.

import { lost } from "../api.js";
import { tells } from "./beats.js";
import { button, letter, make, paragraphs, words } from "./text.js";

/** @typedef {import("./text.js").Step} Step */
/** @typedef {import("./store.js").Answer} Answer */

const LONGEST_ANSWER = 4000;

/**
 * The question, and a way to answer it.
 * @param {Step} step @param {Answer} answer @param {(change: Answer) => void} answered @param {string} site
 */
export function asking(step, answer, answered, site) {
  const question = make("div", { id: "coach-question" }, ...paragraphs(step.question, site));
  if (!step.choices.length) {
    const box = make("textarea", {
      id: "coach-answer",
      rows: step.outcome ? 2 : 3,
      maxlength: LONGEST_ANSWER,
      readonly: Boolean(answer.sealed),
      placeholder: step.outcome ? "Your prediction, in a few words" : "Your answer",
      "aria-labelledby": question.id,
      oninput: () => answered({ words: box.value }),
    });
    box.value = answer.words ?? "";
    return [question, box];
  }
  const buttons = step.choices.map((choice, index) => {
    const onclick = () => {
      answered({ choice: index });
      buttons.forEach((one, other) => one.setAttribute("aria-pressed", String(other === index)));
    };
    const state = { "aria-pressed": String(answer.choice === index), disabled: Boolean(answer.sealed) };
    return make("button", { type: "button", class: "choice", "data-choice": index, onclick, ...state }, ...labelled(letter(index), choice));
  });
  return [question, make("div", { class: "choices", role: "group", "aria-labelledby": question.id }, ...buttons)];
}

/**
 * A challenge: the task, how it stands, and help in two stages.
 * @param {Step} step @param {Answer} answer @param {{hinted: () => void, giveUp: () => void, restart: () => void}} player @param {string} site
 */
export function challenging(step, answer, { hinted, giveUp, restart }, site) {
  const task = make("div", { id: "coach-question" }, ...paragraphs(step.question, site));
  if (answer.met !== undefined) return [task, standing(answer)];
  const hint = step.challenge?.hint ?? [];
  const lastHelp = () => [
    ...(hint.length ? [make("div", { class: "said", tabindex: -1 }, make("strong", {}, "Hint"), ...paragraphs(hint, site))] : []),
    ...(tells(step) ? [button("Give up, and show me", giveUp, "quiet")] : []),
  ];
  const ask = button("Show a hint", () => {
    const [shown, ...rest] = lastHelp();
    hinted();
    ask.replaceWith(shown, ...rest);
    shown.focus();
  });
  const astray = make("p", { class: "row aside when-astray" }, "The goal is checked under another tab.", button("Go back to it", restart, "quiet"));
  return [task, standing(answer), astray, ...(hint.length && !answer.hinted ? [ask] : lastHelp())];
}

/** @param {Answer} answer */
function standing({ met }) {
  const [heading, rest] = met ? ["✓ You found one.", ""] : ["Challenge:", met === false ? "given up." : "not met yet. Try the sliders."];
  return make("p", { id: "challenge", class: met ? "said right" : "said", role: "status" }, make("strong", {}, heading), " ", rest);
}

/**
 * "My picture": the student's own settings as part of the answer.
 * @param {boolean} attached @param {{attach: () => Promise<void>, detach: () => void, show: () => void}} picture
 */
export function attaching(attached, { attach, detach, show }) {
  const status = make("span", { role: "status" });
  const add = button("", () => attach().then(() => fill(true), (error) => (status.textContent = lost(error))), "quiet");
  const more = make("span", {}, button("Show", show, "quiet"), button("Remove", () => (detach(), fill(false), add.focus()), "quiet"));
  const row = make("p", { class: "row aside attaching" }, status, add, more);
  /** @param {boolean} has */
  function fill(has) {
    status.textContent = has ? "✓ Picture attached." : "";
    add.textContent = has ? "Replace" : "Attach my picture to this answer";
    more.hidden = !has;
    row.classList.toggle("attached", has);
  }
  fill(attached);
  return row;
}

/**
 * The answer that was given, the reply to it, and the explanation.
 * @param {Step} step @param {Answer} answer @param {string} site
 */
export function telling(step, answer, site) {
  const chosen = step.choices[answer.choice ?? -1];
  const right = step.choices.filter((choice) => choice.right);
  /** @param {string} kind @param {string} heading @param {(Node | string)[]} said @param {Node[]} [more] */
  const line = (kind, heading, said, more = []) => make("div", { class: `said ${kind}` }, make("p", {}, make("strong", {}, heading), " ", ...said), ...more);
  const lines = [];
  if (chosen) {
    const [kind, heading] = chosen.right ? ["right", "✓ You were right:"] : right.length ? ["wrong", "✗ You said:"] : ["", "You said:"];
    lines.push(line(kind, heading, words(chosen.text), paragraphs(chosen.reply, site)));
  } else if (answer.met) {
    lines.push(standing(answer));
  } else if (answer.words?.trim()) {
    lines.push(line("written", "You said:", [answer.words]));
  }
  if (!chosen?.right) {
    lines.push(...right.map((choice) => line("right", `✓ Answer ${letter(step.choices.indexOf(choice))}:`, words(choice.text))));
  }
  const explanation = paragraphs(step.explanation, site);
  if (!explanation.length && step.outcome) explanation.push(make("p", {}, step.challenge ? "The picture shows one setting that does it." : "The picture now shows what happens."));
  return [...lines, make("div", { class: "explanation" }, ...explanation)];
}

/** @param {string} mark @param {import("./text.js").Choice} choice */
const labelled = (mark, choice) => [make("span", { class: "letter", "data-letter": mark }), make("span", {}, ...words(choice.text))];
