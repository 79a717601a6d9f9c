// @ts-check
// One run, frame by frame, as sinkevo/views/watch/film.py sends it. Nothing here knows any model.

/**
 * @typedef {{name: string, hue: string, shape: string, species: number[], mutant: boolean}} Kind
 * @typedef {{name: string, hue: string, note: string, shut: (number | null)[]}} Place
 * @typedef {{what: string, kind: number, origin: number, target: number}} Flow A place of -1 is any.
 * @typedef {{name: string, time: number, news: string}} Cue With a name, it is an intervention.
 * @typedef {number[] | {dtype: string, bdata: string}} Sent
 */

/** A long array comes as a base64 block: see plots/encoding.py. @param {Sent} sent @returns {ArrayLike<number>} */
export function numbers(sent) {
  if (Array.isArray(sent)) return sent;
  const text = atob(sent.bdata);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  return sent.dtype === "f4" ? new Float32Array(bytes.buffer) : new Float64Array(bytes.buffer);
}

export class Film {
  /** @param {Record<string, any>} sent */
  constructor(sent) {
    /** @type {"habitats" | "patches" | "piles"} */ this.layout = sent.layout;
    /** @type {Kind[]} */ this.kinds = sent.kinds;
    /** @type {Place[]} */ this.places = sent.places;
    /** @type {Flow[]} */ this.flows = sent.flows;
    /** @type {Cue[]} */ this.cues = sent.cues;
    /** @type {boolean} Whether each animal shares its time among the places. */ this.roaming = sent.roaming;
    /** @type {boolean} Otherwise the counts are densities. */ this.whole = sent.whole;
    /** @type {string} */ this.clock = sent.clock;
    /** @type {string} */ this.badYear = sent.bad_year;
    /** @type {number} The model's time that passes in a second. */ this.pace = sent.pace;
    /** @type {number} How long it takes to see what an intervention does. */ this.aftermath = sent.aftermath;
    /** @type {number} The limit of a run's length. */ this.longest = sent.longest;
    this.times = numbers(sent.times);
    this.counts = numbers(sent.counts);
    this.units = numbers(sent.units);
    this.fired = numbers(sent.fired ?? []);
    this.weather = numbers(sent.weather ?? []);
    this.last = this.times.length - 1;
    this.end = this.times[this.last];
  }

  /** The last frame at or before `time`. @param {number} time */
  frameAt(time) {
    const frame = Math.min(Math.floor(time / this.times[1] + 1e-6) || 0, this.last);
    return time >= this.end ? this.last : frame;
  }

  /** @param {number} frame @param {number} kind @param {number} place */
  count(frame, kind, place) {
    return this.counts[(frame * this.kinds.length + kind) * this.places.length + place];
  }

  /** @param {number} frame @param {number} kind */
  total(frame, kind) {
    return this.places.reduce((sum, _, place) => sum + this.count(frame, kind, place), 0);
  }

  /** The animals that one mark stands for. @param {number} frame */
  unit(frame) {
    return this.units[frame];
  }

  /** The marks in each place. Where one animal lives there is one. @param {number} frame @param {number} kind */
  marks(frame, kind, unit = this.unit(frame)) {
    return this.places.map((_, place) => {
      const count = this.count(frame, kind, place);
      return Math.max(Math.round(count / unit), this.whole && count >= 1 ? 1 : 0);
    });
  }

  /** How many marks each flow stands for, after the frame `from` and up to `to`. @param {number} from @param {number} to */
  flowing(from, to) {
    return this.flows.map((flow, i) => {
      let sum = 0;
      for (let frame = from + 1; frame <= to; frame++) sum += this.fired[frame * this.flows.length + i];
      return { ...flow, marks: sum / this.unit(to) };
    });
  }

  /** From 0 to 1. @param {number} frame @param {number} place */
  badness(frame, place) {
    return this.weather[frame * this.places.length + place] ?? 0;
  }

  /** @param {number} frame @param {number} place */
  isShut(frame, place) {
    const [from, until] = this.places[place].shut.map((time) => time ?? Infinity);
    return from <= this.times[frame] && this.times[frame] < until;
  }
}
