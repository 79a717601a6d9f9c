// @ts-check
// The way back to work that has been replaced: a model, a table, a lesson's draft.

const MOST_VERSIONS = 100;
const MOST_CHARACTERS = 1_000_000; // Of storage's five million. The newest version is kept whatever its size.

/** @typedef {{ load: (key: string) => any, save: (key: string, value: any) => void }} Store */

/**
 * Undo and Redo over plain JSON values. They live in `store`, and so outlast a reload; the present version is the caller's.
 * Going back loses nothing: what was undone stays within reach, even after further changes.
 * @template T
 */
export class Versions {
  #key;
  #store;

  /** @param {string} key @param {Store} store */
  constructor(key, store) {
    this.#key = key;
    this.#store = store;
  }

  /** What Undo and Redo would bring back, if anything. @returns {{ undo?: T, redo?: T }} */
  get next() {
    const { earlier, later } = this.#load();
    return { undo: earlier.at(-1), redo: later.at(-1) };
  }

  /** Call this with what is about to be replaced. @param {T} version */
  keep(version) {
    const { earlier, later } = this.#load();
    this.#save([...earlier, ...later, version], []);
  }

  /** The version to show in place of `present`, which Redo then brings back. @param {T} [present] Left out if it is not worth keeping. */
  undo(present) {
    const { earlier, later } = this.#load();
    const found = earlier.pop();
    if (found !== undefined) this.#save(earlier, present === undefined ? later : [...later, present]);
    return found;
  }

  /** @param {T} [present] */
  redo(present) {
    const { earlier, later } = this.#load();
    const found = later.pop();
    if (found !== undefined) this.#save(present === undefined ? earlier : [...earlier, present], later);
    return found;
  }

  /** Forget the versions for which `gone` holds. @param {(version: T) => boolean} gone */
  forget(gone) {
    const { earlier, later } = this.#load();
    if ([...earlier, ...later].some(gone)) this.#save(earlier.filter((one) => !gone(one)), later.filter((one) => !gone(one)));
  }

  /** @returns {{ earlier: T[], later: T[] }} */
  #load() {
    const { earlier, later } = this.#store.load(this.#key) ?? {};
    return Array.isArray(earlier) && Array.isArray(later) ? { earlier: [...earlier], later: [...later] } : { earlier: [], later: [] };
  }

  /** @param {T[]} earlier @param {T[]} later */
  #save(earlier, later) {
    this.#store.save(this.#key, { earlier: newest(earlier), later: newest(later) });
  }
}

/** As many of the last as there is room for, each once. @template T @param {T[]} versions */
function newest(versions) {
  /** @type {Map<string, T>} */
  const kept = new Map();
  let room = MOST_CHARACTERS;
  for (const version of [...versions].reverse()) {
    const text = JSON.stringify(version);
    if (kept.has(text)) continue;
    if (kept.size && (text.length > room || kept.size === MOST_VERSIONS)) break;
    kept.set(text, version);
    room -= text.length;
  }
  return [...kept.values()].reverse();
}
