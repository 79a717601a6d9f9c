// @ts-check
// The bar above an experiment: what it varies, and over which range.

import { all, byId, element, on, onAction } from "../dom.js";
import { withExperimentOf, X, Y } from "./names.js";

/** @param {import("../settings.js").Settings} settings */
export function startBar(settings) {
  const bar = /** @type {HTMLElement} */ (byId("experiment"));
  const described = () => /** @type {any} */ (settings.state).experiment;
  for (const place of all("#experiment span[data-plot]")) {
    const box = element("input", { type: "text", autocomplete: "off", spellcheck: false });
    box.dataset.plot = place.dataset.plot;
    place.replaceWith(box);
  }

  settings.addEventListener("change", () => {
    const opening = bar.hidden && settings.experimenting;
    bar.hidden = !settings.experimenting;
    bar.closest(".stage")?.classList.toggle("experimenting", settings.experimenting);
    if (opening && document.activeElement?.matches(".plot-result")) bar.querySelector("select")?.focus();
  });

  settings.addEventListener("state", () => {
    const { choices, shown, runs, meaning } = described();
    if (!shown) return;
    for (const menu of all("#experiment select")) {
      const name = menu.dataset.plot;
      const others = choices.filter((/** @type {string[]} */ [choice]) => choice !== shown[name === X ? Y : X]);
      const options = name === Y ? [["", "nothing else"], ...others] : others;
      // An open menu would close if it were filled again.
      if (menu.dataset.options !== String(options)) menu.replaceChildren(...options.map((/** @type {string[]} */ [value, text]) => new Option(text, value)));
      menu.dataset.options = String(options);
      menu.value = shown[name] ?? "";
    }
    for (const box of all("#experiment input")) {
      box.closest("label").hidden = !(box.dataset.plot in shown);
      if (box !== document.activeElement) box.value = shown[box.dataset.plot] ?? "";
    }
    /** @type {HTMLElement} */ (byId("experiment-runs")).textContent = runs;
    /** @type {HTMLElement} */ (byId("experiment-meaning")).textContent = meaning;
  });

  on("change", "#experiment [data-plot]", (/** @type {HTMLInputElement} */ field) => {
    const name = String(field.dataset.plot);
    const values = /** @type {import("./names.js").Values} */ ({ ...settings.values, [name]: field.value });
    const stale = field.matches("select") ? [`${name}_min`, `${name}_max`] : [];
    // Counts that suit a curve are too many for a map.
    if (name === Y && !field.value !== !described().shown?.[Y]) stale.push("plot.steps", "plot.repeats");
    for (const other of field.value.trim() ? stale : [name, ...stale]) delete values[other];
    settings.restore({ ...settings.request(), values });
  });
  onAction("experiment-close", () => settings.leap(withExperimentOf(settings.values)));
}
