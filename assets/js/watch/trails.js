// @ts-check
// Draws the counts on the strip chart as they happen. At the end of a run Plotly's own curves take over.

import { element } from "../dom.js";
import { Brush } from "./brush.js";
import { numbers } from "./film.js";

const UNVEILED = [0.3, 0.42]; // Between these shares of a run, a portrait's nullclines and arrows appear.

/** @typedef {{color: string, xs: number[], ys: number[]}} Trail In pixels. */

export class Trails {
  /** @type {{name: string, left: number, right: number, top: number, bottom: number, trails: Trail[]}[]} */
  #panels = [];

  /** @param {import("../plot.js").Plot} plot */
  constructor(plot) {
    this.plot = plot;
    this.brush = new Brush(element("canvas", { className: "watch-trails" }));
    plot.canvas.append(this.brush.canvas);
  }

  /** Take the curves of the picture that has just been drawn. */
  load() {
    this.brush.refit();
    this.#panels = this.plot.panels().map((/** @type {any} */ { name, x, y, tracks }) => ({
      ...{ name, left: x.start, right: x.end, top: y.end, bottom: y.start },
      trails: tracks.map((/** @type {any} */ track) => ({
        color: track.color,
        xs: Array.from(numbers(track.x), x.pixel),
        ys: Array.from(numbers(track.y), y.pixel),
      })),
    }));
  }

  /** @param {number} frame @param {number} last */
  draw(frame, last) {
    const { pen } = this.brush;
    this.brush.clear();
    this.plot.canvas.classList.toggle("unfolding", frame < last);
    for (const { name, left, right, top, bottom, trails } of frame < last ? this.#panels : []) {
      if (name === "portrait") {
        pen.globalAlpha = 1 - Math.min(Math.max((frame / last - UNVEILED[0]) / (UNVEILED[1] - UNVEILED[0]), 0), 1);
        pen.fillStyle = this.brush.color("paper");
        pen.fillRect(left + 1, top - 4, right - left + 4, bottom - top + 3);
        pen.globalAlpha = 1;
        // The point's two coordinates are the two counts, in their own colours.
        const [x, y] = [trails[0].xs[frame], trails[0].ys[frame]];
        this.#stroke(this.brush.color("prey"), [left, x], [y, y], 2);
        this.#stroke(this.brush.color("predator"), [x, x], [bottom, y], 2);
      }
      for (const { color, xs, ys } of trails) {
        this.#stroke(color, xs, ys, frame + 1);
        pen.fillStyle = color;
        pen.beginPath();
        pen.arc(xs[frame], ys[frame], 4, 0, 2 * Math.PI);
        pen.fill();
      }
    }
  }

  /** @param {string} color @param {number[]} xs @param {number[]} ys @param {number} count */
  #stroke(color, xs, ys, count) {
    const { pen } = this.brush;
    Object.assign(pen, { strokeStyle: color, lineWidth: 1.8, lineJoin: "bevel" });
    pen.beginPath();
    for (let i = 0; i < count; i++) pen.lineTo(xs[i], ys[i]);
    pen.stroke();
  }
}
