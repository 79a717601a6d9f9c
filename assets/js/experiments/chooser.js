// @ts-check
// The way into an experiment: a verdict's number, or its outcome, and then a parameter.

import { all, element, on, onAction } from "../dom.js";
import { RESULT, X, Y } from "./names.js";

const INVITATION = "Plot this against a parameter";

/** @param {string} selector */
const find = (selector) => /** @type {HTMLElement} */ (document.querySelector(selector));

/** @param {string} text @param {string} result Its key. @param {string} label */
function invitation(text, result, label) {
  const button = element("button", { className: "plot-result", title: INVITATION }, text);
  Object.assign(button.dataset, { result, label });
  return button;
}

/** @param {import("../settings.js").Settings} settings @param {import("../stage.js").Stage} stage */
export function startChooser(settings, stage) {
  const dialog = /** @type {HTMLDialogElement} */ (find("#chooser"));
  dialog.setAttribute("closedby", "any");
  const outcome = element("button", { className: "plot-result outcome", title: INVITATION, ariaLabel: "Plot this outcome against a parameter", hidden: true });
  find("#sentence").after(outcome);
  /** The parameters that were last moved, the latest first. @type {string[]} */
  let moved = [];

  const drawn = () => /** @type {any} */ (stage.shown);
  /** @returns {[string, string][]} Each parameter's name and meaning. */
  const choices = () => (drawn().experiment.shown ? [] : drawn().experiment.choices);

  settings.addEventListener("change", () => (moved = [...new Set([settings.lastEdited ?? "", ...moved])]));
  stage.addEventListener("shown", () => {
    if (outcome.dataset.of !== drawn().view || !choices().length) outcome.hidden = true;
    for (const number of choices().length ? all("#numbers [data-key]:not(:has(button))") : []) {
      const [label, value] = number.children;
      const { key, last } = number.dataset;
      const [name, text] = [`“${label.textContent}”`, value.textContent];
      const [start, between, end] = text.split(/( to | → )/);
      if (last && end) value.replaceChildren(invitation(start, key, `the start of ${name}`), between, invitation(end, last, `the end of ${name}`));
      else value.replaceChildren(invitation(text, key, name));
    }
  });
  stage.addEventListener("settled", (event) => {
    const { state, verdict } = /** @type {CustomEvent} */ (event).detail;
    Object.assign(outcome.dataset, { result: verdict.outcome, label: "the outcome", of: state.view });
    outcome.hidden = !verdict.outcome || !choices().length;
  });

  on("click", ".plot-result", (/** @type {HTMLElement} */ { dataset: { result, label } }) => {
    if (drawn().view !== settings.view || dialog.open) return;
    const meanings = new Map(choices());
    /** @param {string} text @param {string[]} names */
    const option = (text, ...names) => {
      const button = element("button", { className: "button outlined" }, text);
      button.dataset.against = names.join(" ");
      button.addEventListener("click", (/** @type {MouseEvent} */ { detail }) => {
        if (detail > 1) return; // The second half of a double click on the number.
        dialog.close();
        settings.leap({ ...settings.values, [RESULT]: result, [X]: names[0], ...(names[1] && { [Y]: names[1] }) });
      });
      return button;
    };
    const pair = [...new Set([...moved, ...meanings.keys()])].filter((name) => meanings.has(name)).slice(0, 2);
    const map = pair.length > 1 ? [option(`A map: ${pair.map((name) => meanings.get(name)).join(" × ")}`, ...pair)] : [];
    find("#chooser-title").textContent = `Plot ${label} against`;
    find("#chooser-list").replaceChildren(...choices().map(([name, meaning]) => option(meaning, name)), ...map);
    dialog.showModal();
    find("#chooser-list button").focus();
  });
  onAction("chooser-close", () => dialog.close());
}
