// @ts-check
// On the home page: ticks the lessons that are done, and points the first button at the next stop.

import { doneLessons } from "./progress.js";
import { find } from "./text.js";

export function startPath() {
  const cards = /** @type {HTMLAnchorElement[]} */ ([...document.querySelectorAll("a[data-lesson]")]);
  const stops = cards.filter((card) => card.closest("#path"));
  const onward = /** @type {HTMLAnchorElement} */ (find("#onward"));
  const start = onward.textContent;

  function show() {
    const done = doneLessons();
    const isDone = (/** @type {HTMLElement} */ card) => done.includes(String(card.dataset.lesson));
    for (const card of cards) card.querySelector(".done")?.toggleAttribute("hidden", !isDone(card));
    const next = stops.find((card) => !isDone(card));
    const stop = next ?? stops[stops.length - 1];
    onward.href = stop.href;
    onward.textContent = stop === stops[0] ? start : `${next ? "Go on" : "Look back"}: ${stop.dataset.title}`;
  }

  show();
  addEventListener("pageshow", show); // Back returns to the page as it was left.
  addEventListener("storage", show);
}
