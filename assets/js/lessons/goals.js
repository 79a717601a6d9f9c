// @ts-check
// Whether a picture's results meet a challenge's goal, as lessons/goal.py has it. Nothing is run as code.

/** @typedef {{key: string, relation: string, target: number | boolean | string}} Goal */
/** @typedef {Record<string, any>} Results By the summary's keys: see web/verdicts.py. */

/** The values under a key such as `f[0]`: one, all those of a list, or none. @param {Results} results @param {string} key @returns {(number | boolean | string)[]} */
export function valuesOf(results, key) {
  const [name, ...indices] = Object.hasOwn(results, key) ? [key] : key.replaceAll("]", "").split("[");
  const whole = Object.hasOwn(results, name) ? results[name] : null;
  return [indices.reduce((value, index) => (Array.isArray(value) ? value[Number(index)] : null), whole)].flat(3).filter((value) => value !== null && value !== undefined);
}

/** In a list, any entry may meet it; "is not" must hold of all. @param {Goal} goal @param {Results} results */
export function meets({ key, relation, target }, results) {
  /** @param {number | boolean | string} value */
  function holds(value) {
    if (typeof value !== "number" || typeof target !== "number") return value === target;
    if (relation === "is above") return value > target;
    if (relation === "is below") return value < target;
    return Math.abs(value - target) <= 1e-9 * Math.max(1, Math.abs(value), Math.abs(target));
  }
  const found = valuesOf(results, key);
  return relation === "is not" ? found.length > 0 && !found.some(holds) : found.some(holds);
}
