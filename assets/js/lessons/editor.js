// @ts-check
// Writing a lesson: its title, and its steps, of which one at a time is open.

import { addStep, change, draft, emptyDraft, moveStep, redo, removeChoice, removeStep, replaceDraft, undo, waysBack } from "./draft.js";
import { goalField } from "./goal-field.js";
import { addressOf, split } from "./links.js";
import { pictureField } from "./picture-field.js";
import { SITE } from "./pictures.js";
import { expiryWarning, storageWarning } from "./store.js";
import { button, find, letter, make } from "./text.js";

/** @typedef {import("./draft.js").Draft} Draft */
/** @typedef {import("./draft.js").DraftStep} DraftStep */

/** @param {string} text */
const brief = (text) => (text.length > 40 ? `${text.slice(0, 39)}…` : text);

export class Editor {
  #pane = find("#desk-write");

  /** @param {import("./desk.js").Desk} desk */
  constructor(desk) {
    this.desk = desk;
    addEventListener("storage", ({ key }) => key === "sinkevo-draft" && this.show());
  }

  /** @param {string} [focus] The selector of what gets the focus. */
  show(focus) {
    const { title, introduction, steps, closing = "", open = 0 } = draft();
    const risk = storageWarning("your draft") || expiryWarning("a draft");
    const warning = risk && make("p", { class: "caution" }, `${risk} Under Share, save it as a file.`);
    if (!steps.length) return this.#pane.replaceChildren(make("div", { class: "stack" }, warning, this.#waysBack(), this.#beginning()));
    this.#pane.replaceChildren(
      make(
        "div",
        { class: "stack" },
        warning,
        this.#waysBack(),
        field("Lesson title", title, (edited, text) => (edited.title = text)),
        Boolean(introduction) && field("Introduction", introduction, (edited, text) => (edited.introduction = text), { rows: 2 }),
        make("ol", { class: "steps" }, ...steps.map((step, index) => this.#step(step, index, index === open))),
        make("div", { class: "row" }, this.#pageMenu("Add a step from a page…"), button("Add a step on the same picture", () => this.#add())),
        make("p", { class: "aside" }, "On the page, set the picture, press Share, and then “Add this picture to my lesson”."),
        field("What students now know", closing, (edited, text) => (edited.closing = text), { rows: 2, placeholder: "Shown at the end (optional)" }),
        make(
          "div",
          { class: "row finish" },
          ...this.desk.actions(() => ({ draft: draft() }), "Preview"),
          button("Start a new lesson", () => this.replace(emptyDraft()), "quiet"),
        ),
      ),
    );
    if (focus) /** @type {HTMLElement | null} */ (this.#pane.querySelector(focus))?.focus();
  }

  /** Take up another lesson, with a way back to the present draft. @param {Draft} other */
  replace(other) {
    replaceDraft(other);
    this.show();
  }

  /** Open the step that has a fault. @param {number} index */
  blame(index) {
    this.#rearrange((edited) => (edited.open = index));
  }

  /** What was removed or replaced can be had back, whenever it was. */
  #waysBack() {
    const { undo: earlier, redo: later } = waysBack();
    /** @param {import("./draft.js").Gone} part */
    const name = (part) =>
      "draft" in part ? `the draft “${brief(part.draft.title || "Untitled lesson")}”` : "step" in part ? `the step “${brief(part.step.title || part.step.question || String(part.index + 1))}”` : `the choice “${brief(part.choice.text)}”`;
    /** @param {string} label @param {import("./draft.js").Gone | undefined} part @param {() => void} go */
    const way = (label, part, go) => part && make("span", { class: "row" }, button(label, () => (go(), this.show(".ways-back button"))), make("span", { class: "aside" }, `brings back ${name(part)}`));
    return (earlier || later) && make("div", { class: "row ways-back", role: "status" }, way("Undo", earlier, undo), way("Redo", later, redo));
  }

  /** @param {(draft: Draft) => unknown} edit */
  #rearrange(edit, focus = ".step.open > .step-top > button") {
    change(edit);
    this.desk.say("");
    this.show(focus);
  }

  #add() {
    const last = /** @type {DraftStep} */ (draft().steps.at(-1));
    if (addStep(last.outcome || last.start)) this.show(".step.open textarea");
    else this.desk.say("This lesson has as many steps as a lesson may.");
  }

  #beginning() {
    const steps = [
      ["Open any page, and set the picture that you want to ask about."],
      ["Press ", make("strong", {}, "Share"), ", and then ", make("strong", {}, "Add this picture to my lesson"), "."],
      ["Come back here to write its question."],
    ];
    return make(
      "div",
      { class: "card stack" },
      make("h2", {}, "Begin with a picture"),
      make("ol", {}, ...steps.map((words) => make("li", {}, ...words))),
      make("div", { class: "row" }, this.#pageMenu("Open a page…"), button("Or start from a ready-made lesson", () => this.desk.turnTo("choose"), "quiet")),
    );
  }

  /** @param {string} label */
  #pageMenu(label) {
    const links = this.desk.shelf.pages.map(({ title, link = "" }) => make("a", { href: addressOf(SITE, link) }, title));
    return make("details", { class: "menu" }, make("summary", { class: "button outlined" }, label), make("div", { class: "menu-body menu-group" }, ...links));
  }

  /** @param {DraftStep} step @param {number} index @param {boolean} open */
  #step(step, index, open) {
    /** @param {{title: string, question: string}} words */
    const name = ({ title, question }) => title || question || "No question yet";
    const heading = make("span", {}, name(step));
    const page = this.desk.shelf.pages.find((one) => one.name === split(step.start).slug);
    const toggle = () => this.#rearrange((edited) => (edited.open = open ? -1 : index), `.step:nth-child(${index + 1}) button`);
    const top = make(
      "div",
      { class: "step-top" },
      make("button", { type: "button", "aria-expanded": String(open), onclick: toggle }, make("b", {}, String(index + 1)), heading, make("small", {}, page?.title)),
      ...(open ? this.#stepTools(index) : []),
    );
    const oninput = () => (heading.textContent = name(draft().steps[index]));
    return make("li", { class: open ? "step card open" : "step card", oninput }, top, open && this.#form(step, index));
  }

  /** @param {number} index */
  #stepTools(index) {
    /** @param {string} sign @param {string} way @param {number} to */
    const mover = (sign, way, to) => {
      const onclick = () => this.#rearrange((edited) => moveStep(edited, index, to), `.step.open [data-move=${way}]:enabled`);
      return make("button", { type: "button", class: "button", "data-move": way, "aria-label": `Move ${way}`, title: `Move ${way}`, disabled: !draft().steps[to], onclick }, sign);
    };
    // Another step's button takes this one's place, where a double click would reach it.
    const remove = (/** @type {any} */ { detail }) => detail > 1 || (removeStep(index), this.show(".ways-back button"));
    return [mover("↑", "up", index - 1), mover("↓", "down", index + 1), button("Remove", remove, "quiet")];
  }

  /** @param {DraftStep} step @param {number} index */
  #form(step, index) {
    const challenge = Boolean(step.goals?.length);
    /** @param {"title" | "question" | "label" | "explanation" | "start" | "outcome" | "hint"} name */
    const set = (name) => (/** @type {Draft} */ edited, /** @type {string} */ text) => (edited.steps[index][name] = text);
    /** @param {"start" | "outcome"} name @param {string} label @param {string} advice */
    const picture = (name, label, advice) => {
      /** @param {string} path */
      const changed = (path) => {
        change((edited) => set(name)(edited, path));
        if (challenge) this.show(); // Its goals are picked from the pictures' results.
      };
      return pictureField({ label, advice, path: step[name], changed });
    };
    return make(
      "div",
      { class: "step-form" },
      picture("start", "Students first see", "Paste the link that Share gives on any page."),
      make(
        "div",
        { class: "stack" },
        field("Step title", step.title, set("title")),
        field("Question", step.question, set("question"), { rows: 3 }),
        challenge ? this.#goals(step, index) : this.#choices(step, index),
        challenge && field("Hint for those who ask", step.hint ?? "", set("hint"), { rows: 2 }),
      ),
      picture("outcome", challenge ? "A solution, for those who give up" : "Once they have answered", "The same picture, with its verdict. For another, set it on its page, press Share, and use it as this step's outcome."),
      make(
        "div",
        { class: "stack" },
        Boolean(step.outcome) && !challenge && field("The button that shows it", step.label, set("label"), { placeholder: "See what happens" }),
        field("Explanation", step.explanation, set("explanation"), { rows: 4 }),
        make("p", { class: "aside" }, "You can write *emphasis* and mathematics such as $d_2 > \\mu$."),
      ),
    );
  }

  /** @param {number} index */
  #addGoal(index) {
    this.#rearrange((edited) => (edited.steps[index].goals ??= []).push({ key: "", relation: "is", value: "" }));
  }

  /** @param {DraftStep} step @param {number} index */
  #goals(step, index) {
    const rows = (step.goals ?? []).map((goal, place) =>
      goalField(step, goal, {
        changed: (other) => change((edited) => edited.steps[index].goals?.splice(place, 1, other)),
        remove: () => this.#rearrange((edited) => edited.steps[index].goals?.splice(place, 1)),
      }),
    );
    const more = rows.length < this.desk.shelf.most.goals && make("div", { class: "row" }, button("Add another that must hold too", () => this.#addGoal(index), "quiet"));
    return make("div", { class: "field" }, make("strong", {}, "Goal"), ...rows, more);
  }

  /** @param {DraftStep} step @param {number} index */
  #choices({ choices }, index) {
    const rows = choices.map((choice, place) => {
      /** @param {Partial<import("./draft.js").DraftChoice>} part */
      const set = (part) => change((edited) => Object.assign(edited.steps[index].choices[place], part));
      const name = `Choice ${letter(place)}`;
      const text = make("input", { type: "text", value: choice.text, "aria-label": name, placeholder: name, oninput: () => set({ text: text.value }) });
      const right = make("input", { type: "checkbox", checked: choice.right, "aria-label": `${name} is right`, onchange: () => set({ right: right.checked }) });
      const reply = make("input", { type: "text", class: "reply", value: choice.reply, "aria-label": `Reply to ${letter(place)}`, placeholder: "Reply to those who choose it (optional)", oninput: () => set({ reply: reply.value }) });
      const onclick = () => (removeChoice(index, place), this.show(".add-choice"));
      return make("div", { class: "choice-row" }, text, make("label", {}, right, " right"), make("button", { type: "button", class: "button", "aria-label": `Remove choice ${letter(place)}`, onclick }, "×"), reply);
    });
    const blanks = Array.from({ length: choices.length ? 1 : 2 }, () => ({ text: "", right: false, reply: "" }));
    const add = () => this.#rearrange((edited) => edited.steps[index].choices.push(...blanks), `.choice-row:nth-child(${choices.length + 1}) input`);
    return make(
      "div",
      { class: "stack", role: "group", "aria-label": "Choices" },
      ...rows,
      make(
        "div",
        { class: "row" },
        choices.length < this.desk.shelf.most.choices && button(choices.length ? "Add a choice" : "Add choices", add, "outlined add-choice"),
        !choices.length && button("Set a goal", () => this.#addGoal(index)),
        !choices.length && make("span", { class: "aside" }, "With neither, students write their answer."),
      ),
    );
  }
}

/**
 * A labelled box that saves as it is typed in.
 * @param {string} label @param {string} value @param {(draft: Draft, text: string) => unknown} set @param {{rows?: number, placeholder?: string}} [more]
 */
function field(label, value, set, more = {}) {
  const box = more.rows ? make("textarea", more) : make("input", { type: "text", ...more });
  box.value = value;
  box.id = label.toLowerCase().replaceAll(" ", "-");
  box.addEventListener("input", () => change((edited) => set(edited, box.value)));
  return make("div", { class: "field" }, make("label", { for: box.id }, label), box);
}
