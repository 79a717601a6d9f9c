// @ts-check
// Controls that come and go with the text. They are plain elements, since Dash would have to draw each anew.

import { element } from "../dom.js";

/** @typedef {{ kind: string, meaning: string, symbol: string, hint: string, stops?: (number | null)[], options?: [string, string][] }} Described */

/** @param {string} name @param {Described} described @returns {HTMLElement} */
export function plainControl(name, described) {
  const { kind, meaning, symbol, hint, options } = described;
  const id = `field-${name}`;
  const mark = symbol ? element("span", { className: "symbol" }, element("i", {}, symbol)) : "";
  const label = element("label", { htmlFor: id, title: hint }, meaning, " ", mark);
  const fields = options ? [element("select", { id }, ...options.map(([value, text]) => element("option", { value }, text)))] : boxAndSlider(id, name, described);
  const problem = element("p", { id: `problem-${name}`, className: "problem" });
  problem.setAttribute("role", "alert");
  const control = element("div", { className: `control control-${kind}`, hidden: true }, label, ...fields, problem);
  control.dataset.param = name;
  return control;
}

/** @param {string} id @param {string} param @param {Described} described */
function boxAndSlider(id, param, { stops = [] }) {
  const box = element("input", { id, type: "text", autocomplete: "off", spellcheck: false });
  const slider = element("input", { type: "range", min: 0, max: stops.length - 1, step: 1 });
  slider.setAttribute("role", "slider");
  /** @type {(part: string, value: unknown) => boolean} */
  const tell = (part, value) => document.dispatchEvent(new CustomEvent("dash-edit", { detail: { param, part, value } }));
  box.dataset.part = "box";
  box.addEventListener("change", () => tell("box", box.value));
  slider.dataset.part = "slider";
  slider.addEventListener("input", () => tell("slider", Number(slider.value)));
  return [element("div", { className: "dash-input-container" }, box), element("div", { className: "track" }, slider)];
}
