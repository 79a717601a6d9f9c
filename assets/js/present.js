// Projector mode: P starts it, Esc ends it, and arrow keys or a clicker step through the lesson.

import { all, buttonFor, onAction, root, setLabel } from "./dom.js";
import { preference, savePreference } from "./memory.js";

const STEPS = { ArrowRight: 1, ArrowDown: 1, PageDown: 1, ArrowLeft: -1, ArrowUp: -1, PageUp: -1 };
const TYPING = "input, textarea, select, dialog, [role=grid], [role=treegrid]";
const USES_ARROWS = "[role=slider], [role=tab], .canvas";
const EDITORS = "textarea, [role=grid], [role=treegrid]";

const presenting = () => root.classList.contains("presenting");

function showScene(open) {
  root.classList.toggle("scene-open", open);
  buttonFor("scene")?.setAttribute("aria-expanded", open);
}

function startShortcutSwitch() {
  let on = preference("shortcut") !== "false";
  const show = () => setLabel(buttonFor("shortcut"), `Turn ${on ? "off" : "on"} the P key`);
  show();
  onAction("shortcut", () => {
    on = !on;
    savePreference("shortcut", on);
    show();
  });
  return () => on;
}

export function startPresent(lesson) {
  function set(on, { fullscreen = true } = {}) {
    root.classList.toggle("presenting", on);
    for (const button of all('[data-action="present"][aria-pressed]')) button.ariaPressed = String(on);
    showScene(false);
    if (on && fullscreen) root.requestFullscreen?.().catch(() => {});
    if (!on && document.fullscreenElement) document.exitFullscreen();
    scrollTo(0, 0);
    document.dispatchEvent(new Event("look"));
  }

  onAction("present", () => set(!presenting()));
  document.addEventListener("click", ({ target }) => {
    if (target.closest('[data-action="scene"]')) showScene(!root.classList.contains("scene-open"));
    else if (!target.closest("#scene")) showScene(false);
  });
  // After a preset is chosen, its picture is what the room wants to see, and the clicker must work.
  document.addEventListener("change", ({ target }) => {
    if (target.id !== "preset" || !presenting()) return;
    showScene(false);
    buttonFor("scene").focus();
  });
  const shortcutIsOn = startShortcutSwitch();
  document.addEventListener("fullscreenchange", () => document.fullscreenElement || set(false));
  // After a drag or a click, hand the arrow keys back to the lesson.
  document.addEventListener("pointerup", () => {
    setTimeout(() => presenting() && document.activeElement.closest(USES_ARROWS)?.blur());
  });
  // A menu or a box keeps the arrow keys only for someone who came to it by Tab, or is in the middle of typing.
  let [tabbed, typing] = [false, null];
  document.addEventListener("pointerdown", () => ([tabbed, typing] = [false, null]));
  document.addEventListener("input", ({ target }) => (typing = target));
  function keeps(target, key) {
    if (target.closest("dialog")) return true;
    if (!key.startsWith("Arrow")) return false;
    if (target.closest(`${USES_ARROWS}, ${EDITORS}`) || (tabbed && target.closest(TYPING))) return true;
    return target === typing && target.type === "text" && (key === "ArrowLeft" || (key === "ArrowRight" && target.selectionStart < target.value.length));
  }
  document.addEventListener(
    "keydown",
    (event) => {
      const { key, target } = event;
      if (event.ctrlKey || event.metaKey || event.altKey) return;
      if (key === "Tab") tabbed = true;
      if (key === "Enter") typing = null;
      if (presenting() && key in STEPS && !keeps(target, key)) {
        event.preventDefault();
        event.stopPropagation();
        if (target.closest(TYPING)) target.blur();
        return lesson.move(STEPS[key]);
      }
      if (target.closest(TYPING)) return;
      if (key.toLowerCase() === "p" && shortcutIsOn()) return set(!presenting());
      if (key === "Escape" && presenting()) return root.classList.contains("scene-open") ? showScene(false) : set(false);
    },
    { capture: true },
  );

  if (new URLSearchParams(location.search).get("present") === "1") set(true, { fullscreen: false });
}
