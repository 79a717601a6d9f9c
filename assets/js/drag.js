// Moves a slider under a mouse or finger, and tells Dash only on release.
// Each word to Dash wakes every component on the page, which costs a third of a drag's pictures.

import { nameOf } from "./controls.js";
import { pause } from "./dom.js";

export function startDrags(controls) {
  document.addEventListener("pointerdown", (event) => {
    const rail = event.target.closest?.(".dash-slider-root");
    if (!rail || event.button !== 0 || controls.held) return;
    event.preventDefault(); // The slider's own handlers then stand aside.
    drag(controls, rail, event);
  }, { capture: true });
}

function drag(controls, rail, press) {
  const [track, thumb, name] = [rail.closest(".track"), rail.querySelector("[role=slider]"), nameOf(rail)];
  const last = controls.stops(name).length - 1;
  const [box, knob] = [rail, thumb].map((part) => part.getBoundingClientRect());
  const grip = press.target === thumb ? press.clientX - knob.left : knob.width / 2;
  const end = new AbortController();
  let position = Number(thumb.ariaValueNow);

  function move({ pointerId, clientX }) {
    const share = Math.min(Math.max((clientX - grip - box.left) / (box.width - knob.width), 0), 1);
    if (pointerId !== press.pointerId || Math.round(share * last) === position) return;
    position = Math.round(share * last);
    track.style.setProperty("--held", position / last);
    track.style.setProperty("--knob", `${knob.width}px`);
    track.classList.add("held");
    controls.hold(name, position);
  }

  async function release() {
    end.abort();
    controls.release();
    await pause(0);
    requestAnimationFrame(() => controls.held?.name !== name && track.classList.remove("held"));
  }

  thumb.focus({ preventScroll: true, focusVisible: false });
  track.setPointerCapture(press.pointerId);
  track.addEventListener("pointermove", move, { signal: end.signal });
  track.addEventListener("lostpointercapture", release, { signal: end.signal });
  if (press.target !== thumb) move(press);
}
