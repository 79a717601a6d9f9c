// @ts-check
// A lesson as sinkevo/web/coach.py describes it, and its words as elements. Text stays text.

/** @typedef {[text: string, styles: string[], link: string]} Run */
/** @typedef {{label: string, slug: string, query: string}} Link */
/** @typedef {{text: Run[], plain: string, right: boolean, reply: Run[][]}} Choice */
/** @typedef {{view: string, goals: import("./goals.js").Goal[], hint: Run[][]}} Challenge */
/** @typedef {{title: string, start: Link, question: Run[][], plain: string, choices: Choice[], outcome: Link | null, explanation: Run[][], challenge: Challenge | null}} Step */
/** @typedef {{id: string, title: string, introduction: Run[][], steps: Step[], closing: Run[][], builtIn: string, editions: {name: string, id: string}[]}} Lesson A built-in one has its name in `builtIn`, and lists its `editions`, today's first. */

/**
 * An element with attributes and children. A false attribute or child is left out.
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Record<string, string | number | boolean | EventListener | undefined>} attributes
 * @param {(Node | string | false | null | undefined)[]} children
 */
export function make(tag, attributes = {}, ...children) {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") made.addEventListener(name.slice(2), value);
    else if (value !== false && value !== undefined) made.setAttribute(name, value === true ? "" : String(value));
  }
  for (const child of children) if (child) made.append(child);
  return made;
}

/** The element that the page is known to have. @param {string} selector */
export const find = (selector) => /** @type {HTMLElement} */ (document.querySelector(selector));

/** @param {string} label @param {EventListener} onclick */
export const button = (label, onclick, kind = "outlined") => make("button", { type: "button", class: `button ${kind}`, onclick }, label);

/** @param {Run[]} runs @param {string} [site] The address of the site's root. Without it, links are plain words. */
export function words(runs, site) {
  return runs.flatMap(([text, styles, link]) => {
    /** @type {(Node | string)[]} */
    let made = text.split("\n").flatMap((line, index) => (index ? [make("br"), line] : [line]));
    if (link && site) made = [make("a", { href: site + link.slice(1) }, ...made)];
    for (const style of styles) made = [make(/** @type {"em"} */ (style), {}, ...made)];
    return made;
  });
}

/** @param {Run[][]} text @param {string} [site] */
export const paragraphs = (text, site) => text.map((runs) => make("p", {}, ...words(runs, site)));

/** A, B, C: for a show of hands, and for the table of answers. @param {number} index */
export const letter = (index) => String.fromCharCode(65 + index);

/** A button that acts at the second press, for what cannot be undone. @param {string} label @param {() => void} act */
export function warily(label, act) {
  /** @param {Event} event */
  function press(event) {
    if (made.textContent === label) made.textContent = "Press again to confirm";
    else if (/** @type {MouseEvent} */ (event).detail < 2) (relent(), act()); // A double click is one press.
  }
  const made = button(label, press, "quiet");
  const relent = () => (made.textContent = label);
  made.addEventListener("blur", relent);
  return made;
}

/** Download `text` under a name made from `title`, and return that name. @param {string} text @param {string} title @param {string} extension */
export function saveText(text, title, extension) {
  const download = `${[...(title.match(/[\p{L}\p{M}\p{N}]+/gu) ?? ["lesson"]).join("-")].slice(0, 60).join("")}.${extension}`;
  const href = URL.createObjectURL(new Blob([text], { type: "application/octet-stream" }));
  make("a", { href, download }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
  return download;
}

/** @param {number} number @param {string} noun */
export const count = (number, noun) => `${number} ${noun}${number === 1 ? "" : "s"}`;

/** A button that asks for files. @param {string} label @param {{id: string, multiple?: boolean, webkitdirectory?: boolean, accept?: string}} attributes @param {(files: File[]) => void} chosen */
export function filePicker(label, attributes, chosen) {
  const input = make("input", { type: "file", class: "unseen", ...attributes });
  input.addEventListener("change", () => {
    const files = [...(input.files ?? [])];
    input.value = ""; // Or the same file, once mended, could not be chosen again.
    if (files.length) chosen(files);
  });
  return make("label", { class: "button outlined picker" }, input, label);
}
