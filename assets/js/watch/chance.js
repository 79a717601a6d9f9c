// @ts-check
// The scene's own luck. It decides only which mark shows an event, never how many there are.

const [BRISK, FEWEST] = [0.2, 9]; // A second's events, as a share of the marks and as a number.

/** A whole number with the mean `amount`. @param {number} amount */
export const about = (amount) => Math.floor(amount + Math.random());

/** Of `events` that leave the count as it was, as many as the eye can follow. @param {number} events @param {number} marks @param {number} seconds */
export const followable = (events, marks, seconds) => about(Math.min(events, Math.max(BRISK * marks, FEWEST) * seconds));

/** @template T @param {T[]} items */
export const anyOf = (items) => items[Math.floor(Math.random() * items.length)];

/** Remove and return any item. @template T @param {T[]} items @returns {T | undefined} */
export function takeAny(items) {
  const at = Math.floor(Math.random() * items.length);
  const taken = items[at];
  items[at] = items[items.length - 1];
  if (taken) items.pop();
  else items.length = 0;
  return taken;
}

/** An index, drawn in proportion to its weight; -1 if all are 0. @param {number[]} weights */
export function weighted(weights) {
  let left = Math.random() * sum(weights);
  return weights.findIndex((weight) => weight > 0 && (left -= weight) <= 0);
}

/** @param {number[]} values */
export const sum = (values) => values.reduce((total, value) => total + value, 0);
