// @ts-check
// The sliders of an exported step. They move only among the values that were computed.

import { find, make } from "../lessons/text.js";

/** @typedef {{name: string, meaning: string, texts: string[]}} Slider */

/** @param {string} text */
const asNumber = (text) => Number.parseFloat(text.replace("−", "-").replace(",", "."));

/** The stop that has this text, or else the nearest to it; -1 if it is no number. @param {string[]} texts @param {string} typed */
function nearest(texts, typed) {
  if (texts.includes(typed.trim())) return texts.indexOf(typed.trim());
  const gaps = texts.map((text) => Math.abs(asNumber(text) - asNumber(typed)));
  return gaps.indexOf(Math.min(...gaps.filter(Number.isFinite)));
}

/** @param {Slider[]} sliders @param {number[]} at The stop of each. @param {(at: number[]) => void} moved */
export function showSliders(sliders, at, moved) {
  const now = [...at];
  const controls = sliders.map(({ name, meaning, texts }, which) => {
    const box = make("input", { type: "text", id: `box-${name}`, autocomplete: "off", spellcheck: "false", size: Math.max(5, ...texts.map((text) => text.length)) });
    const range = make("input", { type: "range", min: 0, max: texts.length - 1, "aria-label": meaning });
    const note = make("p", { class: "snapped", role: "status" });

    /** @param {number} stop */
    function set(stop) {
      [range.value, range.ariaValueText, box.value, note.textContent] = [String(stop), texts[stop], texts[stop], ""];
      if (stop === now[which]) return;
      now[which] = stop;
      moved([...now]);
    }
    range.addEventListener("input", () => set(Number(range.value)));
    box.addEventListener("change", () => {
      const [typed, stop] = [box.value, nearest(texts, box.value)];
      set(stop < 0 ? now[which] : stop);
      if (stop < 0) note.textContent = `Give a value from ${texts[0]} to ${texts.at(-1)}.`;
      else if (asNumber(typed) !== asNumber(box.value) && typed.trim() !== box.value) note.textContent = "That is the nearest value in this file.";
    });
    set(at[which]);
    return make("div", { class: "control", "data-param": name }, make("label", { for: box.id }, meaning), box, range, note);
  });
  find("#sliders").replaceChildren(...controls);
}
