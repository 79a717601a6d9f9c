// @ts-check
// The foot of a page's Share dialog: add this picture to one's own lesson.

import { lost, prefix } from "../api.js";
import { addStep, change, draft, MOST_STEPS } from "./draft.js";
import { pathOf } from "./settings.js";
import { storageWarning } from "./store.js";
import { button, find, make } from "./text.js";

/** @param {import("../settings.js").Settings} settings */
export function offerToAdd(settings) {
  const status = make("p", { role: "status" });
  const buttons = make("div", { class: "row" });

  /** @param {(path: string) => string} place Puts the picture in the draft, and says where. */
  async function add(place) {
    try {
      const said = place(await pathOf(settings));
      buttons.replaceChildren(make("a", { class: "button primary", href: `${prefix}lessons#write` }, "Write the lesson"), button("Choose another picture", () => dialog.close()));
      buttons.querySelector("a")?.focus();
      status.textContent = `${said} ${storageWarning("the draft")}`;
    } catch (error) {
      status.textContent = `Nothing was added. ${lost(error)}`;
    }
  }

  /** @param {string} path */
  function asStep(path) {
    const number = addStep(path);
    return number ? `Added as step ${number}. To show an outcome too, change the picture and press Share again.` : `Nothing was added: a lesson may have ${MOST_STEPS} steps.`;
  }

  buttons.append(button("Add this picture to my lesson", () => add(asStep)));
  const { steps, open } = draft();
  const index = open !== undefined && steps[open] ? open : steps.length - 1;
  if (steps[index] && !steps[index].outcome) {
    /** @param {string} path */
    const asOutcome = (path) => (change((edited) => (edited.steps[index].outcome = path)), `Step ${index + 1} now ends on this picture.`);
    buttons.append(button(`Use it as the outcome of step ${index + 1}`, () => add(asOutcome)));
  }
  const dialog = /** @type {HTMLDialogElement} */ (find("#share"));
  dialog.querySelector(".adding")?.remove();
  const inLesson = !find("#coach").hidden && make("p", {}, "To share this step of the lesson, and not just its picture, copy the address bar.");
  dialog.append(make("div", { class: "adding" }, buttons, status, inLesson));
}
