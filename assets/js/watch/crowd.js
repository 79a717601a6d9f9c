// @ts-check
// Draws a crowd of marks straight into pixels. Without a graphics card, stamping them on a canvas is too slow.

import { HEADINGS, headingOf, outline } from "./brush.js";

const PHASES = 3; // Places within a pixel, each way, so that slow marks glide.
const SIZES = 3; // To a pixel of radius.
const REACH = 2.1; // Of the largest shape, in radii.

/** @typedef {{hue: string, shape: string, sprites: Map<number, Sprite>}} Look */
/** @typedef {{half: number, offsets: Int32Array, colors: Int32Array}} Sprite Only the pixels that it covers. */

export class Crowd {
  #image = new ImageData(1, 1);
  #pixels = new Int32Array(1);
  #density = 1;
  #paper = "";
  /** @type {Map<string, Look>} */ #looks = new Map();
  #scratch = /** @type {CanvasRenderingContext2D} */ (document.createElement("canvas").getContext("2d", { willReadFrequently: true }));

  /** @param {import("./brush.js").Brush} brush */
  constructor(brush) {
    this.brush = brush;
  }

  begin() {
    const { width, height } = this.brush.canvas;
    if (width !== this.#image.width || height !== this.#image.height || this.#paper !== this.brush.color("paper")) {
      this.#image = new ImageData(Math.max(width, 1), Math.max(height, 1));
      this.#pixels = new Int32Array(this.#image.data.buffer);
      [this.#density, this.#paper] = [width / this.brush.width, this.brush.color("paper")];
      this.#looks.clear();
    }
    this.#pixels.fill(0);
  }

  /** It takes the place of whatever the canvas held. */
  end() {
    this.brush.pen.putImageData(this.#image, 0, 0);
  }

  /** @param {{hue: string, shape: string}} kind */
  look({ hue, shape }) {
    const key = `${hue} ${shape}`;
    if (!this.#looks.has(key)) this.#looks.set(key, { hue, shape, sprites: new Map() });
    return /** @type {Look} */ (this.#looks.get(key));
  }

  /** @param {Look} look @param {number} x @param {number} y @param {number} radius @param {number} heading */
  add(look, x, y, radius, heading, opacity = 1) {
    const { width, height } = this.#image;
    const size = Math.round(radius * this.#density * SIZES);
    const across = Math.floor(x * this.#density * PHASES);
    const down = Math.floor(y * this.#density * PHASES);
    if (!(size > 0 && across > 0 && down > 0)) return;
    const turned = look.shape === "triangle-up" ? headingOf(heading) : 0;
    const key = ((size * HEADINGS + turned) * PHASES + (across % PHASES)) * PHASES + (down % PHASES);
    let sprite = look.sprites.get(key);
    if (!sprite) look.sprites.set(key, (sprite = this.#paint(look, size / SIZES, turned, across % PHASES, down % PHASES)));
    const { half, offsets, colors } = sprite;
    const left = Math.floor(across / PHASES);
    const top = Math.floor(down / PHASES);
    if (left < half || top < half || left + half >= width || top + half >= height) return;
    const pixels = this.#pixels;
    const strength = (256 * opacity) | 0;
    const centre = top * width + left;
    for (let i = 0; i < offsets.length; i++) {
      const at = centre + offsets[i];
      const color = colors[i];
      const alpha = ((color >>> 24) * strength) >> 8;
      pixels[at] = alpha === 255 || pixels[at] === 0 ? (alpha << 24) | (color & 0xffffff) : over(color, alpha, pixels[at]);
    }
  }

  /** @param {Look} look @param {number} radius @param {number} turned @param {number} across @param {number} down @returns {Sprite} */
  #paint({ hue, shape }, radius, turned, across, down) {
    const pen = this.#scratch;
    const half = Math.min(Math.ceil(REACH * radius) + 1, 70);
    const side = 2 * half + 1;
    pen.resetTransform();
    pen.clearRect(0, 0, side, side);
    pen.setTransform(radius, 0, 0, radius, half + across / PHASES, half + down / PHASES);
    outline(pen, shape, turned, this.brush.color(hue), this.#paper);
    const all = new Int32Array(pen.getImageData(0, 0, side, side).data.buffer);
    const covered = [...all.keys()].filter((at) => all[at] >>> 24 > 24);
    const offsets = covered.map((at) => (Math.floor(at / side) - half) * this.#image.width + (at % side) - half);
    const reach = Math.max(...covered.map((at) => Math.max(Math.abs(Math.floor(at / side) - half), Math.abs((at % side) - half))), 0);
    return { half: reach, offsets: Int32Array.from(offsets), colors: Int32Array.from(covered, (at) => all[at]) };
  }
}

/** One pixel laid over another, each with alpha in its top byte. @param {number} color @param {number} alpha @param {number} under */
function over(color, alpha, under) {
  const both = alpha + (((under >>> 24) * (256 - alpha)) >> 8);
  const share = ((alpha << 8) / both) | 0;
  const outer = ((Math.imul(color & 0xff00ff, share) + Math.imul(under & 0xff00ff, 256 - share)) >> 8) & 0xff00ff;
  const inner = (((color & 0xff00) * share + (under & 0xff00) * (256 - share)) >> 8) & 0xff00;
  return (both << 24) | outer | inner;
}
