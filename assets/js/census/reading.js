// @ts-check
// What the dialog offers for a table, given how the server read it. No document is touched here.

/**
 * @typedef {Record<string, string | boolean>} Values
 * @typedef {object} Reading As made by sinkevo/scenarios/census/findings.py.
 * @property {string[]} [columns]
 * @property {string[][]} [preview]
 * @property {number} [rows]
 * @property {Record<string, string>} [found] The layout, and the column for each job.
 * @property {string[]} [counted] The columns that hold counts.
 * @property {string[]} [species]
 * @property {[string, boolean][]} [sites] Every site, and whether it was used.
 * @property {[string, string[], string][]} [labels] Columns that label the rows: heading, labels, and the one chosen.
 * @property {string} [brief]
 * @property {string} [sentence]
 * @property {string} [how] What was read as what.
 * @property {string[]} [notes]
 * @property {string[]} [dropped]
 * @property {string} [error]
 * @property {string[]} [fields]
 * @property {string} [question]
 * @property {[string, Values][]} [answers]
 */

/** @type {Record<string, string[]>} */
const COLUMNS_OF = {
  down: ["date_column", "sites"],
  across: ["site_column", "sites"],
  long: ["date_column", "site_column", "count_column", "sites"],
  animals: ["date_column", "site_column", "sites"],
};
const RARE = ["repeats", "date_order", "decimal_mark"];
const CAPTIONS = { date_column: "date", site_column: "site", species_column: "species" };

/**
 * The parameters that matter for this table, in order. Rare ones appear once they have been asked.
 * @param {Reading} reading @param {Values} values
 */
export function offered(reading, values) {
  const layout = reading.found?.layout ?? "";
  const species = reading.species?.length || values.species ? ["species"] : [];
  const numbers = layout === "animals" ? [] : ["logged", "missing"];
  const rare = RARE.filter((name) => values[name] || reading.fields?.includes(name));
  const columns = (COLUMNS_OF[layout] ?? COLUMNS_OF.long).filter((name) => name !== "sites" || layout === "down" || reading.sites?.length);
  const labels = reading.labels?.length ? ["only"] : [];
  return ["layout", ...columns, "species_column", ...species, ...labels, ...numbers, ...rare];
}

/** What a column was used for, or "". @param {Reading} reading @param {string} column */
export function caption(reading, column) {
  if (reading.counted?.includes(column)) return "counts";
  if (reading.labels?.some(([heading, , chosen]) => heading === column && chosen)) return "label";
  return Object.entries(CAPTIONS).find(([name]) => reading.found?.[name] === column)?.[1] ?? "";
}

/**
 * The values to set for a choice. A new layout starts afresh, as old columns could contradict it.
 * @param {string} name @param {string} value @returns {Values}
 */
export function change(name, value) {
  if (name === "layout") return { layout: value, date_column: "", site_column: "", count_column: "", sites: "", only: "" };
  if (name === "site_column") return { site_column: value, sites: "", only: "" };
  return name === "species_column" ? { species_column: value, species: "" } : { [name]: value };
}

/**
 * The value of `only`, once `label` is chosen in `column`. "*" stands for every label.
 * @param {Reading} reading @param {string} column @param {string} label
 */
export function withLabel(reading, column, label) {
  const chosen = (reading.labels ?? []).map(([heading, , old]) => [heading, heading === column ? label : old]);
  return line(chosen.filter(([, one]) => one).map((pair) => pair.join("=")));
}

/** Headings as one line of CSV. @param {string[]} names */
export const line = (names) => names.map((name) => (/[",]/.test(name) ? `"${name.replace(/"/g, '""')}"` : name)).join(",");
