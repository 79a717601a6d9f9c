// @ts-check
// Draws marks on a canvas. Each look is painted once and then stamped, which is far cheaper.

const RADIUS = 8; // Of a painted look, in pixels.
const SIDE = 4 * RADIUS;
export const HEADINGS = 16;
const TURN = 2 * Math.PI;

/** Outlines of radius about 1, by the names in plots/theme.py. The triangle points along x. @type {Record<string, number[][]>} */
const OUTLINES = {
  "triangle-up": [[1.75, 0], [-1.15, 1.25], [-0.6, 0], [-1.15, -1.25]],
  "triangle-down": [[0, 1.4], [1.3, -0.9], [-1.3, -0.9]],
  diamond: [[1.35, 0], [0, 1.35], [-1.35, 0], [0, -1.35]],
  square: [[0.9, 0.9], [-0.9, 0.9], [-0.9, -0.9], [0.9, -0.9]],
  cross: [[0.4, 0.4], [0.4, 1.3], [-0.4, 1.3], [-0.4, 0.4], [-1.3, 0.4], [-1.3, -0.4], [-0.4, -0.4], [-0.4, -1.3], [0.4, -1.3], [0.4, -0.4], [1.3, -0.4], [1.3, 0.4]],
};

export class Brush {
  width = 0;
  height = 0;
  /** @type {Map<string, HTMLCanvasElement[]>} */
  #looks = new Map();
  /** @type {Map<string, string>} */
  #colors = new Map();

  /** @param {HTMLCanvasElement} canvas */
  constructor(canvas) {
    this.canvas = canvas;
    this.pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
  }

  /** Take the canvas's size and the theme afresh. */
  refit() {
    const density = Math.min(devicePixelRatio, 2);
    [this.width, this.height] = [this.canvas.clientWidth, this.canvas.clientHeight];
    Object.assign(this.canvas, { width: Math.round(this.width * density), height: Math.round(this.height * density) });
    this.pen.setTransform(density, 0, 0, density, 0, 0);
    this.#looks.clear();
    this.#colors.clear();
  }

  clear() {
    this.pen.clearRect(0, 0, this.width, this.height);
  }

  /** @param {string} hue A colour of theme.css. */
  color(hue) {
    if (!this.#colors.has(hue)) this.#colors.set(hue, getComputedStyle(this.canvas).getPropertyValue(`--${hue}`).trim());
    return /** @type {string} */ (this.#colors.get(hue));
  }

  /** A kind's mark at each heading. @param {{hue: string, shape: string}} kind */
  look({ hue, shape }) {
    const key = `${hue} ${shape}`;
    if (!this.#looks.has(key)) {
      this.#looks.set(key, Array.from({ length: shape === "triangle-up" ? HEADINGS : 1 }, (_, turned) => this.#paint(hue, shape, turned)));
    }
    return /** @type {HTMLCanvasElement[]} */ (this.#looks.get(key));
  }

  /** @param {HTMLCanvasElement[]} look @param {number} x @param {number} y @param {number} radius */
  stamp(look, x, y, radius, heading = -TURN / 4) {
    const turned = look.length > 1 ? headingOf(heading) : 0;
    this.pen.drawImage(look[turned], x - 2 * radius, y - 2 * radius, 4 * radius, 4 * radius);
  }

  /** @param {number} x @param {number} y @param {number} radius @param {string} hue @param {number} width */
  ring(x, y, radius, hue, width) {
    Object.assign(this.pen, { strokeStyle: this.color(hue), lineWidth: width });
    this.pen.beginPath();
    this.pen.arc(x, y, radius, 0, TURN);
    this.pen.stroke();
  }

  /** @param {string} hue @param {string} shape @param {number} turned */
  #paint(hue, shape, turned) {
    const scale = devicePixelRatio > 1 ? 1 : 0.625; // Shrinking by much more than half would alias.
    const canvas = Object.assign(document.createElement("canvas"), { width: SIDE * scale, height: SIDE * scale });
    const pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
    pen.setTransform(RADIUS * scale, 0, 0, RADIUS * scale, canvas.width / 2, canvas.height / 2);
    outline(pen, shape, turned, this.color(hue), this.color("paper"));
    return canvas;
  }
}

/** From 0 to 1, slow at both ends. @param {number} t */
export const eased = (t) => t * t * (3 - 2 * t);

/** The nearest of the HEADINGS. @param {number} angle */
export const headingOf = (angle) => Math.round((angle / TURN) * HEADINGS) & (HEADINGS - 1);

/**
 * A mark of radius 1 around the pen's origin, with a rim that parts it from its neighbours.
 * @param {CanvasRenderingContext2D} pen @param {string} shape @param {number} turned @param {string} color @param {string} rim
 */
export function outline(pen, shape, turned, color, rim) {
  pen.rotate((turned * TURN) / HEADINGS);
  pen.beginPath();
  if (shape in OUTLINES) OUTLINES[shape].forEach(([x, y]) => pen.lineTo(x, y));
  else pen.arc(0, 0, 1, 0, TURN);
  pen.closePath();
  Object.assign(pen, { fillStyle: color, strokeStyle: rim, lineWidth: 0.45, lineJoin: "round" });
  pen.stroke();
  pen.fill();
}
