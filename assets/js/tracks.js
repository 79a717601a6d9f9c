// Play in a picture: moves points along the tracks that the view supplied, all in step.

import { buttonFor, onAction, prefersStillness } from "./dom.js";
import { numbers } from "./watch/film.js";

const PLAY_MS = 7000;

export function startTracks(plot) {
  const button = buttonFor("play");
  let frame = null;

  function stop() {
    cancelAnimationFrame(frame);
    frame = null;
    button.ariaPressed = "false";
  }

  function clear() {
    stop();
    plot.overlay.querySelectorAll(".moving").forEach((shape) => shape.remove());
  }

  function play() {
    clear();
    button.ariaPressed = "true";
    const movers = plot.panels().flatMap((panel) => panel.tracks.map((track) => mover(plot, panel, track)));
    const start = performance.now();
    const steps = prefersStillness() ? 8 : 1e6;
    (function advance() {
      const done = Math.min((performance.now() - start) / PLAY_MS, 1);
      movers.forEach((move) => move(Math.floor(done * steps) / steps));
      if (done < 1) frame = requestAnimationFrame(advance);
      else stop();
    })();
  }

  onAction("play", () => (frame === null ? play() : stop()));
  plot.addEventListener("relayout", clear);
  plot.addEventListener("drawn", () => {
    clear();
    button.disabled = !plot.panels().some(({ tracks }) => tracks.length);
  });
}

function mover(plot, panel, { x, y, color, trail }) {
  const ys = numbers(y);
  const points = Array.from(numbers(x), (value, i) => {
    const at = [panel.x.pixel(value ?? NaN), panel.y.pixel(ys[i] ?? NaN)];
    return panel.x.holds(at[0]) && panel.y.holds(at[1]) ? at : null;
  });
  const path = trail && plot.mark("polyline", { class: "moving trail", stroke: color });
  const dot = plot.mark("circle", { class: "moving dot", r: 7, fill: color });
  return (done) => {
    const reached = Math.round(done * (points.length - 1));
    const at = points[reached];
    dot.setAttribute("visibility", at ? "visible" : "hidden");
    if (at) dot.setAttribute("transform", `translate(${at})`);
    if (path) path.setAttribute("points", points.slice(0, reached + 1).filter(Boolean).join(" "));
  };
}
