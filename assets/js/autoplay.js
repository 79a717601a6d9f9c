// Play on a slider: sweeps it through its range, never faster than the pictures come.

import { nameOf } from "./controls.js";
import { byId, onAction, pause, prefersStillness } from "./dom.js";

const SWEEP_MS = 8000;

export function startAutoplay(controls) {
  let playing = null;

  function stop() {
    playing?.button.setAttribute("aria-pressed", "false");
    playing = null;
  }

  async function play(button) {
    const run = (playing = { button });
    button.setAttribute("aria-pressed", "true");
    const name = nameOf(button);
    const last = controls.stops(name).length - 1;
    const frames = Math.min(last, prefersStillness() ? 8 : 60);
    for (let frame = 0; frame <= frames && playing === run; frame++) {
      controls.slide(name, Math.round((frame * last) / frames));
      await pause(SWEEP_MS / Math.max(frames, 8));
      while (byId("panel").dataset.state === "busy" && playing === run) await pause(15);
    }
    if (playing === run) stop();
  }

  onAction("sweep", (button) => {
    const again = playing?.button === button;
    stop();
    if (!again) play(button);
  });
  // Taking hold of any control, tab or lesson step ends the sweep.
  for (const type of ["pointerdown", "keydown"]) {
    document.addEventListener(type, ({ target, key }) => {
      const takesOver = target.closest(".side, [role=tab], .canvas, .lesson, #coach") && key !== "Tab";
      if (key === "Escape" || (takesOver && !target.closest('[data-action="sweep"]'))) stop();
    });
  }
}
