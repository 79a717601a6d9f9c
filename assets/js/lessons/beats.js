// @ts-check
// The order of a lesson. A step asks; then, if it has anything to show or say, it tells.

/** @typedef {import("./text.js").Step} Step */
/** @typedef {{step: number, told: boolean}} Beat A step past the last stands for the lesson's end. */

/** @param {Step} step */
export const tells = (step) => Boolean(step.outcome || step.explanation.length || step.choices.some(({ right, reply }) => right || reply.length));

/** The beat after or before `beat`, or null past either end. @param {Step[]} steps @param {Beat} beat @param {number} by */
export function neighbour(steps, beat, by) {
  const beats = steps.flatMap((one, step) => (tells(one) ? [false, true] : [false]).map((told) => ({ step, told })));
  beats.push({ step: steps.length, told: false });
  return beats[beats.findIndex(({ step, told }) => step === beat.step && told === beat.told) + by] ?? null;
}

/** The picture that belongs to a beat. @param {Step[]} steps @param {Beat} beat */
export function pictureOf(steps, { step, told }) {
  return step < steps.length ? (told && steps[step].outcome) || steps[step].start : null;
}

/** The step's other picture, if it is on the same page: the two share their axes. @param {Step[]} steps @param {Beat} beat */
export function partnerOf(steps, { step, told }) {
  const { start, outcome } = steps[step] ?? {};
  return outcome && outcome.slug === start.slug ? (told ? start : outcome) : null;
}

/** The part of a link after #, which browsers send to no server. @param {string} name @param {Beat} beat */
export const fragment = (name, { step, told }) => `#lesson=${name}&step=${step + 1}${told ? "&told" : ""}`;

/** The lesson that a fragment names or holds, if any. @param {string} hash */
export const lessonIn = (hash) => new URLSearchParams(hash.slice(1)).get("lesson");

/** The beat that a fragment names; the first, if the lesson has no such beat. @param {string} hash @param {Step[]} steps */
export function beatIn(hash, steps) {
  const named = new URLSearchParams(hash.slice(1));
  const step = Number.parseInt(named.get("step") ?? "1", 10) - 1;
  if (!(step >= 0 && step <= steps.length)) return { step: 0, told: false };
  return { step, told: named.has("told") && step < steps.length && tells(steps[step]) };
}

/** The spots that a link's `point=X,Y` or `point=PANEL:X,Y` name. @param {string} query */
export function pointsIn(query) {
  return new URLSearchParams(query).getAll("point").map((point) => {
    const cut = point.lastIndexOf(":");
    const [x, y] = point.slice(cut + 1).split(",").map(Number);
    return { panel: point.slice(0, Math.max(cut, 0)), x, y };
  });
}
