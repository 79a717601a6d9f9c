// @ts-check
// Birds pile up by the size of their beaks. Each moment's pile scrolls off to the left, and so becomes the heatmap.

import { sum } from "./chance.js";

const BIN = 2; // Classes of beak to a row of the pile.
const PILE = 0.36; // Its share of the width.
const MARGIN = { left: 60, right: 12, top: 26, bottom: 12 }; // The left one is the chart's.
const FULL = 0.35; // The share of the birds in one class at which the heatmap is darkest.

/** @typedef {{kind: number, x: number, y: number}} Bird */

export class Piles {
  /** @type {import("./habitats.js").Box[]} */ boxes = [];
  /** @type {Bird[][]} From the smallest beaks up. */ #rows = [];
  #frame = 0;
  #drawnAt = 0;
  #history = document.createElement("canvas");
  /** @type {unknown[]} What the history was painted from. */ #painted = [];

  /** @param {import("./brush.js").Brush} brush */
  constructor(brush) {
    this.brush = brush;
  }

  /** @param {import("./film.js").Film} film @param {number | null} _from @param {number} to */
  show(film, _from, to) {
    this.#frame = to;
    const rows = Array.from({ length: Math.ceil(film.places.length / BIN) }, (_, row) => this.#rows[row] ?? []);
    const wanted = rows.map((_, row) =>
      film.kinds.flatMap((_, kind) => {
        const birds = sum(film.places.slice(row * BIN, (row + 1) * BIN).map((_, i) => film.count(to, kind, row * BIN + i)));
        return Array(Math.round(birds / film.unit(to))).fill(kind);
      }),
    );
    const spare = rows.flatMap((birds, row) => birds.splice(wanted[row].length));
    const flownIn = () => ({ kind: 0, x: Math.random() * this.brush.width, y: Math.random() * this.brush.height });
    this.#rows = rows.map((birds, row) =>
      wanted[row].map((kind, rank) => {
        const bird = birds[rank] ?? spare.shift() ?? (to && birds.length ? { ...birds[birds.length - 1] } : to ? { kind, x: NaN, y: NaN } : flownIn());
        return Object.assign(bird, { kind });
      }),
    );
  }

  /** @param {import("./film.js").Film} film @param {number} now */
  draw(film, now) {
    const { brush } = this;
    const { pen, width, height } = brush;
    const [top, tall] = [MARGIN.top, height - MARGIN.top - MARGIN.bottom];
    const base = width - MARGIN.right - PILE * width;
    const span = base - 6 - MARGIN.left;
    const yOf = (/** @type {number} */ place) => top + tall * (1 - (place + 0.5) / film.places.length);
    this.#paintHistory(film);
    const shown = (span * (this.#frame + 1)) / (film.last + 1);
    pen.drawImage(this.#history, 0, 0, this.#frame + 1, film.places.length, base - 6 - shown, top, shown, tall);

    Object.assign(pen, { font: `${Math.min(Math.max(height / 22, 11), 16)}px Inter, sans-serif`, fillStyle: brush.color("muted"), textBaseline: "middle", textAlign: "right" });
    for (let place = 0; place < film.places.length; place += (film.places.length - 1) / 4) pen.fillText(film.places[place].name.replace(".0", ""), MARGIN.left - 8, yOf(place));
    pen.fillText("← beaks of earlier generations", base - 10, top / 2);
    pen.textAlign = "left";
    pen.fillText("birds now", base + 4, top / 2);
    pen.fillRect(base - 3, top, 1, tall);
    this.#bird(width - 44, top + 18, 13);
    this.#bird(width - 44, top + tall - 16, 5);

    const radius = Math.max((0.52 * tall) / this.#rows.length, 2.2);
    const gap = Math.min(2.1 * radius, (PILE * width - 8) / Math.max(...this.#rows.map((birds) => birds.length), 1));
    const pull = 1 - Math.exp(-4 * Math.min(now - this.#drawnAt, 0.1));
    const looks = film.kinds.map((kind) => brush.look(kind));
    this.#drawnAt = now;
    this.#rows.forEach((birds, row) => {
      const y = yOf(Math.min(row * BIN + (BIN - 1) / 2, film.places.length - 1));
      Object.assign(pen, { fillStyle: brush.color(film.kinds[0].hue), globalAlpha: 0.3 });
      pen.fillRect(base + 2, y - radius, birds.length * gap, 2 * radius);
      pen.globalAlpha = 1;
      birds.forEach((bird, rank) => {
        const x = base + 2 + radius + rank * gap;
        [bird.x, bird.y] = Number.isNaN(bird.x) ? [x, y] : [bird.x + pull * (x - bird.x), bird.y + pull * (y - bird.y)];
        if (rank % Math.ceil(radius / gap) === 0) brush.stamp(looks[bird.kind], bird.x, bird.y, radius); // More would hide each other.
      });
    });
  }

  /** A head with a beak this deep, to say what the axis means. @param {number} x @param {number} y @param {number} depth */
  #bird(x, y, depth) {
    const { pen } = this.brush;
    pen.fillStyle = this.brush.color("gold");
    pen.fill(new Path2D(`M${x + 8} ${y - depth / 2}l${6 + depth} ${depth / 2 + 1}L${x + 8} ${y + depth / 2 + 1}z`));
    pen.fillStyle = this.brush.color("edge");
    pen.fill(new Path2D(`M${x - 12} ${y + 14}V${y}a11 11 0 1 1 19 7l-2 7z`));
    pen.fillStyle = this.brush.color("paper");
    pen.fill(new Path2D(`M${x + 1} ${y - 3}a1.8 1.8 0 1 1 0 .1z`));
  }

  /** One pixel for each frame and class. @param {import("./film.js").Film} film */
  #paintHistory(film) {
    const colors = film.kinds.map(({ hue }) => this.brush.color(hue));
    if (this.#painted[0] === film && this.#painted[1] === colors[0]) return;
    this.#painted = [film, colors[0]];
    const [width, height] = [film.last + 1, film.places.length];
    const image = new ImageData(width, height);
    const channels = colors.map((color) => [1, 3, 5].map((at) => parseInt(color.slice(at, at + 2), 16)));
    for (let frame = 0; frame < width; frame++) {
      const all = sum(film.kinds.map((_, kind) => film.total(frame, kind)));
      for (let place = 0; place < height; place++) {
        const counts = film.kinds.map((_, kind) => film.count(frame, kind, place));
        const shade = 255 * Math.min(Math.sqrt(sum(counts) / all / FULL), 1);
        image.data.set([...channels[counts.indexOf(Math.max(...counts))], shade], 4 * ((height - 1 - place) * width + frame));
      }
    }
    Object.assign(this.#history, { width, height }).getContext("2d")?.putImageData(image, 0, 0);
  }
}
