// A lesson beside the picture. Each step has three beats: predict, look, read why.

import { all, buttonFor, byId, element, onAction, scrollTo, setLabel } from "./dom.js";

const [PREDICT, LOOK, EXPLAIN, BEATS] = [0, 1, 2, 3];

export class Lesson {
  #steps = all(".lesson > li");
  #beat = -1; // Counted through all steps; -1 while the lesson is closed.

  constructor(settings) {
    this.settings = settings;
    onAction("step", (button) => {
      this.#go(BEATS * this.#steps.indexOf(button.closest("li")) + LOOK);
      buttonFor("lesson-next").focus({ preventScroll: true });
      scrollTo(document.querySelector(".stage"));
    });
    onAction("lesson-start", () => this.#go(0));
    onAction("lesson-next", () => this.move(1));
    onAction("lesson-back", () => this.move(-1));
    onAction("lesson-close", () => this.#go(-1));
  }

  move(by) {
    const beat = this.#beat + by;
    this.#go(beat < BEATS * this.#steps.length ? Math.max(beat, -1) : -1);
  }

  #go(to) {
    const from = this.#beat;
    this.#beat = to;
    byId("coach").hidden = to < 0;
    if (to < 0) return;
    const [number, beat] = [Math.floor(to / BEATS), to % BEATS];
    const step = this.#steps[number];
    const button = step.querySelector('[data-action="step"]');
    // The picture follows the lesson, backwards too.
    if (beat === LOOK || (beat === EXPLAIN && from > to)) this.settings.open(button.dataset.query);
    if (beat === EXPLAIN) step.querySelector("details").open = true;

    const title = `${number + 1} of ${this.#steps.length} · ${step.querySelector("h3").textContent}`;
    const text = step.querySelector(beat === EXPLAIN ? ".explanation" : ".prediction").cloneNode(true);
    byId("coach-text").replaceChildren(element("strong", {}, title), text);
    const onward = number + 1 < this.#steps.length ? "Next step" : "Finish";
    setLabel(buttonFor("lesson-next"), beat === PREDICT ? button.textContent : beat === LOOK ? "Explain" : onward);
  }
}
