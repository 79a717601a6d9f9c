// @ts-check
// Rings the spots that a step points at.

import { panelsOf } from "../plot.js";
import { pointsIn } from "./beats.js";

const RADIUS = 27; // Wide enough to go round a label, not through it.
const SMALLEST = 10;

/** Those of a link's points that lie inside a panel, in pixels. A ring near the picture's edge is drawn smaller, and not cut. @param {any} layout @param {string} query */
export function spots(layout, query) {
  const panels = panelsOf(layout);
  return pointsIn(query).flatMap(({ panel: name, x, y }) => {
    const panel = name ? panels.find((/** @type {any} */ one) => one.name === name) : panels[0];
    const [left, top] = panel ? [panel.x.pixel(x), panel.y.pixel(y)] : [];
    if (!panel?.x.holds(left) || !panel.y.holds(top)) return [];
    const room = Math.min(left, top, layout.width - left, layout.height - top) - 2;
    return [{ left, top, radius: Math.max(SMALLEST, Math.min(RADIUS, room)) }];
  });
}

/** Ring the points of `query`, in place of any earlier ones. @param {import("../plot.js").Plot} plot */
export function ring(plot, query = "") {
  plot.overlay.querySelectorAll(".ring").forEach((shape) => shape.remove());
  for (const { left, top, radius } of spots(plot.graph.layout, query)) {
    plot.mark("circle", { class: "ring", cx: left, cy: top, r: radius });
  }
}
