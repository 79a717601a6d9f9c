// Projector mode: P starts it, Esc ends it, and arrow keys or a clicker step through the lesson.

import { all, onAction, root } from "./dom.js";

const STEPS = { ArrowRight: 1, ArrowDown: 1, PageDown: 1, ArrowLeft: -1, ArrowUp: -1, PageUp: -1 };
const TYPING = "input, textarea, select, dialog, [role=grid], [role=treegrid]";
const USES_ARROWS = "[role=slider], [role=tab], .canvas";

const presenting = () => root.classList.contains("presenting");

export function startPresent(lesson) {
  function set(on, { fullscreen = true } = {}) {
    root.classList.toggle("presenting", on);
    for (const button of all('[data-action="present"][aria-pressed]')) button.ariaPressed = String(on);
    if (on && fullscreen) root.requestFullscreen?.().catch(() => {});
    if (!on && document.fullscreenElement) document.exitFullscreen();
    scrollTo(0, 0);
    document.dispatchEvent(new Event("look"));
  }

  onAction("present", () => set(!presenting()));
  document.addEventListener("fullscreenchange", () => document.fullscreenElement || set(false));
  // After a drag or a click, hand the arrow keys back to the lesson.
  document.addEventListener("pointerup", () => {
    setTimeout(() => presenting() && document.activeElement.closest(USES_ARROWS)?.blur());
  });
  document.addEventListener(
    "keydown",
    (event) => {
      const { key, target } = event;
      if (event.ctrlKey || event.metaKey || event.altKey || target.closest(TYPING)) return;
      if (key.toLowerCase() === "p") return set(!presenting());
      if (!presenting()) return;
      if (key === "Escape") return set(false);
      if (!(key in STEPS) || (key.startsWith("Arrow") && target.closest(USES_ARROWS))) return;
      event.preventDefault();
      event.stopPropagation();
      lesson.move(STEPS[key]);
    },
    { capture: true },
  );

  if (new URLSearchParams(location.search).get("present") === "1") set(true, { fullscreen: false });
}
