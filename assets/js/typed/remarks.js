// @ts-check
// Under the editor: warnings of a text that runs, and a button wherever a remark leaves no choice of mend.

import { element } from "../dom.js";

/** @typedef {{ message: string, mark: string, mended: string | null }} Doubt `mended` is the whole text, once the advice is followed. */

const MENDED = "mended:"; // As in sinkevo/models/typed/equations.py.

export class Remarks {
  list = element("div", { id: "model-remarks" });
  #shown = "";
  #put;

  /** @param {(text: string) => void} put */
  constructor(put) {
    this.#put = put;
    this.list.setAttribute("role", "status");
  }

  /** @param {string[]} fields Of a refusal, if there is one. @param {Doubt[]} doubts */
  show(fields, doubts) {
    const mended = fields.find((field) => field.startsWith(MENDED))?.slice(MENDED.length);
    const remarks = mended ? [{ message: "", mended }] : doubts;
    if (JSON.stringify(remarks) === this.#shown) return;
    this.#shown = JSON.stringify(remarks);
    this.list.replaceChildren(...remarks.map(({ message, mended }) => element("p", {}, message, " ", mended ? this.#button(mended) : "")));
  }

  /** @param {string} mended */
  #button(mended) {
    // The second click of a double one would land on the next remark.
    const onclick = (/** @type {MouseEvent} */ { detail }) => detail > 1 || this.#put(mended);
    return element("button", { type: "button", className: "button outlined", onclick }, "Do that");
  }
}
