// @ts-check
// The settings of an experiment, as in sinkevo/views/experiment/design.py.

export const [RESULT, X, Y] = ["plot.of", "plot.x", "plot.y"];

/** @typedef {Record<string, any>} Values */

/** @param {string} name */
export const isOfExperiment = (name) => name.startsWith("plot.");

/** `values`, in the experiment of `other`, or in none. @param {Values} values @param {Values} [other] @returns {Values} */
export function withExperimentOf(values, other = {}) {
  const own = Object.entries(values).filter(([name]) => !isOfExperiment(name));
  return Object.fromEntries([...own, ...Object.entries(other).filter(([name]) => isOfExperiment(name))]);
}

/** How any view behaves while an experiment stands in its place. */
export const AS_EXPERIMENT = { clicks: true, zooms: false, actions: [], play: "", hint: "Click the picture to open that run." };
