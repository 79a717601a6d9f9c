// @ts-check
// A metacommunity: each mark is a patch, which stays where it is while its inhabitants come and go.

import { eased } from "./brush.js";
import { anyOf, followable, sum, takeAny } from "./chance.js";

const [CHANGE_S, FLIGHT_S] = [0.5, 0.45];
const EMPTY = 0; // The first kind. Each later one holds those before it.
const LAND = { hue: "source", shape: "circle" };

/** @typedef {{index: number, size: number, kind: number, was: number, since: number, donor: number}} Patch */

export class Patches {
  /** @type {import("./habitats.js").Box[]} */ boxes = [];
  /** @type {Patch[][]} By kind. */ #held = [];
  #count = 0;

  /** @param {import("./brush.js").Brush} brush */
  constructor(brush) {
    this.brush = brush;
  }

  /** @param {import("./film.js").Film} film @param {number | null} from @param {number} to @param {number} now */
  show(film, from, to, now) {
    const wanted = film.kinds.map((_, kind) => film.marks(to, kind)[0]);
    const count = Math.max(Math.round(sum(film.kinds.map((_, kind) => film.total(to, kind))) / film.unit(to)), 1);
    if (count !== this.#count) {
      this.#count = count;
      this.#held = film.kinds.map(() => []);
      for (let index = 0; index < count; index++) this.#held[EMPTY].push({ index, size: 0.85 + 0.15 * Math.random(), kind: EMPTY, was: EMPTY, since: 0, donor: -1 });
    }
    const held = this.#held;
    if (from !== null) {
      const seconds = (film.times[to] - film.times[from]) / film.pace;
      const flows = film.flowing(from, to);
      const all = sum(flows.map(({ marks }) => marks));
      for (const { origin, target, marks } of flows.filter((flow) => flow.marks > 0)) {
        for (let n = followable(marks, (2 * count * marks) / all, seconds); n > 0; n--) this.#change(origin, target, now, true);
      }
    }
    // The remainder, from the fullest kind down, so that the empty patches take up any rounding.
    for (let kind = held.length - 1; kind > EMPTY; kind--) {
      while (held[kind].length > wanted[kind]) this.#change(kind, kind - 1, now, false);
      for (let lower = kind - 1; lower >= EMPTY; lower--) {
        while (held[kind].length < wanted[kind] && held[lower].length) this.#change(lower, kind, now, from !== null);
      }
    }
  }

  /** @param {number} was @param {number} kind @param {number} since @param {boolean} flown */
  #change(was, kind, since, flown) {
    const patch = takeAny(this.#held[was]);
    if (!patch) return;
    const donor = flown && kind > was ? (anyOf(this.#held[kind])?.index ?? -1) : -1;
    this.#held[kind].push(Object.assign(patch, { kind, was, since, donor }));
  }

  /** @param {import("./film.js").Film} film @param {number} now */
  draw(film, now) {
    const { brush } = this;
    const [box] = this.boxes;
    const rows = Math.max(Math.round(Math.sqrt((this.#count * box.height) / box.width / 0.87)), 1);
    const columns = Math.ceil(this.#count / rows);
    const [dx, dy] = [box.width / (columns + 0.5), box.height / rows];
    const radius = 0.47 * Math.min(dx, dy / 0.87);
    const at = (/** @type {number} */ index) => [box.x + (Math.floor(index / rows) + 0.5 + ((index % rows) % 2) / 2) * dx, box.y + ((index % rows) + 0.5) * dy];
    const looks = film.kinds.map((kind) => brush.look(kind));
    const patches = this.#held.flat();
    for (const { index, size, kind, was, since, donor } of patches) {
      const [x, y] = at(index);
      const done = Math.min(Math.max((now - since - (donor < 0 ? 0 : FLIGHT_S / 2)) / CHANGE_S, 0), 1);
      const has = (/** @type {number} */ level) => done * Number(kind >= level) + (1 - done) * Number(was >= level);
      brush.pen.globalAlpha = 0.07 + 0.17 * has(1);
      brush.pen.fillStyle = brush.color(has(1) ? LAND.hue : "muted");
      brush.pen.beginPath();
      brush.pen.arc(x, y, radius * size, 0, 2 * Math.PI);
      brush.pen.fill();
      brush.pen.globalAlpha = 1;
      if (has(1)) brush.stamp(looks[1], x - 0.38 * radius * has(2), y, 0.3 * radius * has(1));
      if (has(2)) brush.stamp(looks[2], x + 0.33 * radius, y + 0.05 * radius, 0.3 * radius * has(2));
    }
    for (const { index, kind, since, donor } of patches) {
      const way = (now - since) / FLIGHT_S;
      if (donor < 0 || way >= 1) continue;
      const [[x0, y0], [x1, y1], t] = [at(donor), at(index), eased(Math.max(way, 0))];
      brush.stamp(looks[kind], x0 + t * (x1 - x0), y0 + t * (y1 - y0), Math.min(0.2 * radius, 3), Math.atan2(y1 - y0, x1 - x0));
    }
  }
}
