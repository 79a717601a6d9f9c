// @ts-check
// Animals in their habitats. Marks keep their places: the young appear beside a parent, the dead fade, movers travel.

import { eased } from "./brush.js";
import { about, anyOf, followable, sum, takeAny, weighted } from "./chance.js";
import { Crowd } from "./crowd.js";

const [BIRTH_S, DEATH_S, TRAVEL_S] = [0.7, 0.65, 0.9];
const STROLL = { slow: 7, hunting: 24 }; // Pixels a second.
const SCATTER = 46; // Pixels between a parent and its young, at most.
const MOST_RINGS = 40; // Around kills.
const ROAMING = 0.035; // The share of the marks that trade places each second.

/**
 * @typedef {{x: number, y: number, width: number, height: number}} Box
 * @typedef {import("./film.js").Flow & {marks: number}} Flowing
 */

class Mark {
  u = Math.random(); // Across its place and down it, from 0 to 1.
  v = Math.random();
  heading = Math.random() * 2 * Math.PI;
  across = Math.cos(this.heading);
  down = Math.sin(this.heading);
  x = NaN; // Where it was last drawn.
  y = NaN;
  fromX = NaN; // Where it set out from, if it is on its way.
  fromY = NaN;
  since = 0;
  travels = false;
  killed = false;

  /** @param {number} kind @param {number} born */
  constructor(kind, born) {
    this.kind = kind;
    this.born = born;
  }

  /** @param {number} heading */
  turn(heading) {
    this.heading = heading;
    this.across = Math.cos(heading);
    this.down = Math.sin(heading);
  }
}

export class Habitats {
  /** @type {Box[]} */ boxes = [];
  /** @type {Mark[][][]} By kind and place. */ pens = [];
  /** @type {Mark[]} */ #dead = [];
  #radius = 4;
  #now = 0;
  #spread = 0; // The seconds over which this frame's events are staggered.

  /** @param {import("./brush.js").Brush} brush */
  constructor(brush) {
    this.brush = brush;
    this.crowd = new Crowd(brush);
  }

  /**
   * Match the frame `to`. Coming from an earlier frame, show the events on the way.
   * @param {import("./film.js").Film} film @param {number | null} from @param {number} to @param {number} now
   */
  show(film, from, to, now) {
    const seconds = from === null ? 0 : (film.times[to] - film.times[from]) / film.pace;
    [this.#now, this.#spread] = [now, Math.min(seconds, 0.5) / 2];
    const flows = from === null ? [] : film.flowing(from, to);
    this.pens.length = film.kinds.length;
    film.kinds.forEach((_, kind) => {
      if (this.pens[kind]?.length !== film.places.length) this.pens[kind] = film.places.map(() => []);
      const rescaled = from !== null && film.unit(from) !== film.unit(to);
      if (rescaled) this.#settle(kind, film.marks(from, kind, film.unit(to)), []);
      const own = flows.filter((flow) => flow.kind === kind && flow.marks > 0);
      const wanted = film.marks(to, kind);
      if (film.roaming) this.#roam(kind, wanted, own, seconds, film.places.map((_, place) => film.badness(to, place)));
      else this.#migrate(kind, wanted, own, seconds);
      this.#settle(kind, wanted, own);
    });
  }

  /** Animals that belong to one place at a time. @param {number} kind @param {number[]} wanted @param {Flowing[]} flows @param {number} seconds */
  #migrate(kind, wanted, flows, seconds) {
    const pens = this.pens[kind];
    const through = (/** @type {(flow: Flowing) => boolean} */ test) => sum(flows.filter(test).map(({ marks }) => marks));
    for (const { origin, target, marks } of flows.filter(({ what }) => what === "move")) {
      const needed = Math.min(about(marks), wanted[target] - pens[target].length);
      for (let n = Math.max(needed, followable(marks, pens[origin].length, seconds)); n > 0; n--) this.#move(kind, origin, target);
    }
    pens.forEach((pen, place) => {
      const births = through(({ what, target }) => what === "birth" && target === place);
      const deaths = through(({ what, origin }) => (what === "death" || what === "kill") && origin === place);
      const turnover = Math.min(about(deaths) - Math.max(pen.length - wanted[place], 0), followable(Math.min(births, deaths), pen.length, seconds));
      for (let n = turnover; n > 0; n--) this.#remove(kind, place, flows); // `settle` makes them up.
    });
  }

  /**
   * Animals that share their time: they are born and die as one population, which then deals itself out.
   * @param {number} kind @param {number[]} wanted @param {Flowing[]} flows @param {number} seconds @param {number[]} badness
   */
  #roam(kind, wanted, flows, seconds, badness) {
    const pens = this.pens[kind];
    const sizes = () => pens.map((pen) => pen.length);
    const [births, deaths] = [true, false].map((born) => sum(flows.map(({ what, marks }) => ((what === "birth") === born ? marks : 0))));
    const [before, after] = [sum(sizes()), sum(wanted)];
    const turnover = Math.min(followable(Math.min(births, deaths), before, seconds), before, after);
    for (let n = Math.max(before - after, 0) + turnover; n > 0; n--) {
      this.#remove(kind, weighted(sizes().map((size, place) => size * (1 + 6 * badness[place]))), flows);
    }
    const nursery = flows.find(({ what }) => what === "birth")?.target ?? -1;
    for (let n = after - sum(sizes()); n > 0; n--) this.#add(kind, nursery < 0 ? weighted(wanted) : nursery, flows);
    for (let n = about(ROAMING * after * seconds); n > 0; n--) this.#move(kind, weighted(sizes()), weighted(wanted));
    for (let origin; (origin = weighted(sizes().map((size, place) => Math.max(size - wanted[place], 0)))) >= 0; ) {
      this.#move(kind, origin, weighted(sizes().map((size, place) => Math.max(wanted[place] - size, 0))));
    }
  }

  /** @param {number} kind @param {number[]} wanted @param {Flowing[]} flows */
  #settle(kind, wanted, flows) {
    this.pens[kind].forEach((pen, place) => {
      while (pen.length < wanted[place]) this.#add(kind, place, flows);
    });
    this.pens[kind].forEach((pen, place) => {
      while (pen.length > wanted[place]) this.#remove(kind, place, flows);
    });
  }

  /** @param {number} kind @param {number} place @param {Flowing[]} flows */
  #add(kind, place, flows) {
    const mark = new Mark(kind, this.#moment());
    const birth = flows[weighted(flows.map(({ what, target, marks }) => (what === "birth" && (target === place || target < 0) ? marks : 0)))];
    const home = birth && birth.origin >= 0 ? birth.origin : place;
    const parent = birth && anyOf(this.pens[kind][home]);
    const { x, y, width, height } = this.boxes[home];
    // A parent that is on its way counts as having arrived.
    if (parent) Object.assign(mark, { fromX: x + parent.u * width, fromY: y + parent.v * height, since: mark.born, travels: home !== place });
    if (parent && home === place) {
      mark.u = reflected(parent.u + (Math.random() - 0.5) * Math.min((2 * SCATTER) / width, 1));
      mark.v = reflected(parent.v + (Math.random() - 0.5) * Math.min((2 * SCATTER) / height, 1));
    }
    this.pens[kind][place].push(mark);
  }

  /** @param {number} kind @param {number} place @param {Flowing[]} flows */
  #remove(kind, place, flows) {
    const mark = takeAny(this.pens[kind][place]);
    if (!mark || Number.isNaN(mark.x)) return;
    const causes = flows.map(({ what, origin, marks }) => ((what === "death" || what === "kill") && (origin === place || origin < 0) ? marks : 0));
    const arrived = !mark.travels || this.#now > mark.since + TRAVEL_S; // Nobody is eaten on the way.
    this.#dead.push(Object.assign(mark, { since: this.#moment(), killed: arrived && flows[weighted(causes)]?.what === "kill" }));
  }

  /** @param {number} kind @param {number} origin @param {number} target */
  #move(kind, origin, target) {
    const mark = origin !== target && takeAny(this.pens[kind][origin]);
    if (!mark) return;
    Object.assign(mark, { fromX: mark.x, fromY: mark.y, u: Math.random(), since: this.#moment(), travels: true });
    mark.turn(target > origin ? 0 : Math.PI);
    this.pens[kind][target].push(mark);
  }

  #moment() {
    return this.#now + Math.random() * this.#spread;
  }

  /** @param {import("./film.js").Film} film @param {number} now @param {number} strolled Seconds of play since the last drawing. */
  draw(film, now, strolled) {
    const { brush, crowd } = this;
    crowd.begin();
    const looks = film.kinds.map((kind) => crowd.look(kind));
    const packed = Math.max(...this.boxes.map((box, place) => sum(this.pens.map((pens) => pens[place].length)) / (box.width * box.height)));
    const largest = Math.min(Math.max(brush.height / 45, 4), 8);
    this.#radius += (Math.min(Math.max(0.27 / Math.sqrt(packed), 0.4 * largest), largest) - this.#radius) * 0.04;
    this.#dead = this.#dead.filter((mark) => mark.kind < looks.length && now < mark.since + DEATH_S);
    const goneOf = (/** @type {Mark} */ mark) => Math.max(now - mark.since, 0) / DEATH_S;
    for (const mark of this.#dead) {
      const gone = goneOf(mark);
      crowd.add(looks[mark.kind], mark.x, mark.y, this.#radius * (1 - gone * (mark.killed ? 1 : 0.3)), mark.heading, 0.7 * (1 - gone));
    }
    this.pens.forEach((pens, kind) => {
      const stride = strolled * (looks[kind].shape === "triangle-up" ? STROLL.hunting : STROLL.slow);
      pens.forEach((pen, place) => pen.forEach((mark) => this.#drawOne(mark, this.boxes[place], looks[kind], now, stride)));
    });
    crowd.end();
    for (const mark of this.#dead.filter(({ killed, since }) => killed && since < now).slice(-MOST_RINGS)) {
      brush.pen.globalAlpha = 0.7 * (1 - goneOf(mark));
      brush.ring(mark.x, mark.y, this.#radius * (1 + 1.3 * goneOf(mark)), "predator", 1.2);
    }
    brush.pen.globalAlpha = 1;
  }

  /** @param {Mark} mark @param {Box} box @param {import("./crowd.js").Look} look @param {number} now @param {number} stride */
  #drawOne(mark, box, look, now, stride) {
    if (stride) stroll(mark, box, stride);
    mark.x = box.x + mark.u * box.width;
    mark.y = box.y + mark.v * box.height;
    const way = Math.max(now - mark.since, 0) / (mark.travels ? TRAVEL_S : BIRTH_S);
    if (way < 1 && !Number.isNaN(mark.fromX)) {
      const left = 1 - eased(way);
      const dx = mark.fromX - mark.x;
      mark.x += left * dx;
      mark.y += left * (mark.fromY - mark.y) + (mark.travels ? Math.sin(Math.PI * way) * Math.max(Math.min(dx / 12, 14), -14) : 0);
    }
    const grown = Math.min((now - mark.born) / (BIRTH_S / 2), 1);
    if (grown > 0) this.crowd.add(look, mark.x, mark.y, this.#radius * grown * (2 - grown), mark.heading);
  }
}

/** @param {number} t */
const reflected = (t) => (t < 0 ? -t : t > 1 ? 2 - t : t);

/** @param {Mark} mark @param {Box} box @param {number} stride */
function stroll(mark, box, stride) {
  const u = mark.u + (stride * mark.across) / box.width;
  const v = mark.v + (stride * mark.down) / box.height;
  if (u < 0 || u > 1) mark.turn(Math.PI - mark.heading);
  else if (v < 0 || v > 1) mark.turn(-mark.heading);
  else {
    mark.u = u;
    mark.v = v;
    if (Math.random() < 0.1) mark.turn(mark.heading + Math.random() - 0.5);
  }
}
