// @ts-check
// Plays a film in the markup of sinkevo/web/watch.py. The places are elements, and the animals lie on a canvas over them.

import { element, prefersStillness } from "../dom.js";
import { Brush } from "./brush.js";
import { Habitats } from "./habitats.js";
import { Patches } from "./patches.js";
import { Piles } from "./piles.js";
import { clockText, figure, kindName, MOST_NAMED, newsText, scaleText, spoken } from "./words.js";

const LAYOUTS = { habitats: Habitats, patches: Patches, piles: Piles };
const SETTLE_S = 1.6; // For which the marks go on moving after a pause.
const [WRITE_S, SPEAK_S] = [0.15, 8];
const LONGEST_TICK_S = 0.25; // A stalled or hidden page loses no more of the run than this.

const seconds = () => performance.now() / 1000;

/** @param {Element | null} node @param {string} text */
function write(node, text) {
  if (node && node.textContent !== text) node.textContent = text;
}

/** Events: "frame" (another is shown) and "state" (it has started or stopped). */
export class Scene extends EventTarget {
  /** @type {import("./film.js").Film | null} */ film = null;
  frame = 0;
  playing = false;
  held = false; // The clock waits, as for the film of an intervention.
  #time = 0;
  #request = 0;
  #at = { tick: 0, change: 0, written: 0, spoken: 0 };
  #cast = "";
  /** @type {Habitats | Patches | Piles} */ #ground;

  /** @param {HTMLElement} box */
  constructor(box) {
    super();
    this.box = box;
    this.brush = new Brush(/** @type {HTMLCanvasElement} */ (box.querySelector("canvas")));
    this.#ground = new Habitats(this.brush);
    new ResizeObserver(() => this.#refit()).observe(this.brush.canvas);
    document.addEventListener("look", () => this.#refit());
  }

  /** The model's time at the frame that is shown. */
  get time() {
    return this.film?.times[this.frame] ?? 0;
  }

  get ended() {
    return this.frame === this.film?.last;
  }

  /** Go over to another film, at the same moment unless one is given. @param {import("./film.js").Film} film */
  load(film, time = this.#time) {
    const places = film.places.map(({ name, hue, note }) => [name, hue, note]);
    if (film.layout !== this.film?.layout) this.#ground = new LAYOUTS[film.layout](this.brush);
    [this.film, this.held] = [film, false];
    if (this.#cast !== (this.#cast = JSON.stringify([film.kinds, places, film.badYear]))) this.#build(film);
    this.seek(time);
  }

  /** @param {number} time */
  seek(time) {
    if (!this.film) return;
    this.#time = Math.min(time, this.film.end);
    this.#show(null, this.film.frameAt(this.#time));
    this.#describe();
  }

  /** @param {boolean} playing */
  play(playing) {
    this.playing = playing;
    this.#wake();
    this.#describe(true);
    this.dispatchEvent(new Event("state"));
  }

  /** One unit of time on, or one frame if that is longer. */
  step() {
    if (!this.film) return;
    this.#advance(Math.max(Math.floor(this.time) + 1, this.film.times[Math.min(this.frame + 1, this.film.last)]));
    this.play(false);
  }

  /** @param {number} time */
  #advance(time) {
    const film = /** @type {import("./film.js").Film} */ (this.film);
    this.#time = Math.min(time, film.end);
    const frame = film.frameAt(this.#time);
    if (frame > this.frame) this.#show(this.frame, frame);
  }

  /** @param {number | null} from @param {number} to */
  #show(from, to) {
    const film = /** @type {import("./film.js").Film} */ (this.film);
    this.frame = to;
    this.#ground.show(film, from, to, seconds());
    this.#part("clock").dataset.clock = String(film.times[to]);
    this.#wake();
    this.dispatchEvent(new Event("frame"));
  }

  #wake() {
    this.#at.change = seconds();
    if (this.#request) return;
    this.#at.tick = seconds();
    this.#request = requestAnimationFrame(() => this.#tick());
  }

  // The browser sends no animation frames to a hidden tab, and none is asked for once all is still.
  #tick() {
    const { film } = this;
    const now = seconds();
    const passed = Math.min(now - this.#at.tick, LONGEST_TICK_S);
    const running = this.playing && !this.held;
    this.#at.tick = now;
    if (film && this.brush.width) {
      if (running) this.#advance(this.#time + passed * film.pace);
      if (running && this.ended) this.play(false);
      if (now > this.#at.written + WRITE_S) this.#describe();
      this.brush.clear();
      // Under reduced motion a step shows where the marks end up, not how they get there.
      const still = !this.playing && prefersStillness();
      this.#ground.draw(film, still ? now + SETTLE_S : now, running ? passed : 0);
    }
    const more = film && this.brush.width && (this.playing || now < this.#at.change + SETTLE_S);
    this.#request = more ? requestAnimationFrame(() => this.#tick()) : 0;
  }

  /** @param {string} name */
  #part(name) {
    return /** @type {HTMLElement} */ (this.box.querySelector(`.watch-${name}`));
  }

  /** @param {import("./film.js").Film} film */
  #build(film) {
    const span = (/** @type {string} */ className, text = "") => element("span", { className }, text);
    const hued = (/** @type {HTMLElement} */ node, /** @type {string} */ hue) => (node.style.setProperty("--hue", `var(--${hue})`), node);
    const glyphs = () => film.kinds.map(({ hue, shape, species }) => hued(span(`watch-glyph ${species.length ? shape : "hollow"}`), hue));
    const places = film.layout === "piles" ? [] : film.places;
    const named = film.layout === "habitats" && places.length <= MOST_NAMED;
    Object.assign(this.box.dataset, { layout: film.layout, places: !named ? "many" : places.length > 2 ? "few" : "two" });
    this.#part("key").replaceChildren(...glyphs().map((glyph, kind) => element("li", {}, glyph, span("watch-count"), ` ${kindName(film, kind)}`)));
    this.#part("places").replaceChildren(
      ...places.map(({ name, hue, note }) => {
        const counts = span("watch-counts");
        counts.append(...glyphs().flatMap((glyph) => [glyph, span("watch-count")]));
        const label = element("div", { className: "watch-label" }, element("strong", {}, name), span("watch-note", note), counts);
        const words = named ? [label, span("watch-bad", film.badYear)] : [];
        return hued(element("div", { className: "watch-place", title: name }, span("watch-weather"), ...words, span("watch-shut", named ? "closed" : ""), span("watch-room")), hue);
      }),
    );
    const many = film.layout === "habitats" && !named;
    const ends = many ? [places[0], places[places.length - 1]].map(({ name, note }) => (note ? `${name}: ${note}` : name)) : [];
    this.#part("ends").replaceChildren(...(many ? [ends[0], `green: a source · purple: a sink · shaded: a ${film.badYear}`, ends[1]].map((text) => span("", text)) : []));
    this.#refit();
  }

  #refit() {
    this.brush.refit();
    const frame = this.brush.canvas.getBoundingClientRect();
    this.#ground.boxes = [...this.box.querySelectorAll(".watch-room")].map((room) => {
      const { x, y, width, height } = room.getBoundingClientRect();
      return { x: x - frame.x, y: y - frame.y, width: Math.max(width, 1), height: Math.max(height, 1) };
    });
    this.#wake();
  }

  /** The labels, and now and then the words for a screen reader. */
  #describe(aloud = false) {
    const { film, frame } = this;
    if (!film) return;
    const news = newsText(film, frame);
    this.#at.written = seconds();
    if (aloud || news !== this.#part("news").textContent || seconds() > this.#at.spoken + SPEAK_S) {
      this.#at.spoken = seconds();
      write(this.#part("spoken"), spoken(film, frame));
    }
    write(this.#part("clock"), clockText(film, frame));
    write(this.#part("news"), news);
    write(this.#part("scale"), scaleText(film, frame));
    this.#part("key").querySelectorAll(".watch-count").forEach((node, kind) => write(node, figure(film.total(frame, kind))));
    /** @type {NodeListOf<HTMLElement>} */ (this.box.querySelectorAll(".watch-place")).forEach((node, place) => {
      node.classList.toggle("shut", film.isShut(frame, place));
      node.classList.toggle("bad", film.badness(frame, place) > 0);
      /** @type {HTMLElement} */ (node.firstElementChild).style.opacity = String(Math.sqrt(film.badness(frame, place)));
      node.querySelectorAll(".watch-count").forEach((count, kind) => write(count, figure(film.count(frame, kind, place))));
    });
  }
}
