// A table as rows of text, exactly as typed, and the edits that can be made to it.
// Each edit returns new rows. Only the server judges whether they make a landscape.

const HEADING = /^\s*(r|v|mu)(?:(?: ?_ ?|[ .-])(.*\S)|\s*$)/i;

export function parse(text, separator = ",") {
  const field = new RegExp(`(?:"((?:[^"]|"")*)"|([^${separator}\\n]*))(${separator}|\\n)`, "gy");
  const rows = [[]];
  for (const [, quoted, plain, end] of `${text.replace(/\r\n?/g, "\n").replace(/\n$/, "")}\n`.matchAll(field)) {
    rows.at(-1).push(plain ?? quoted.replaceAll('""', '"'));
    if (end === "\n") rows.push([]);
  }
  return squared(rows.slice(0, -1));
}

export const format = (rows) =>
  rows.map((row) => row.map((cell) => (/[",\n]/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell)).join(",")).join("\n");

function squared(rows) {
  const width = rows.reduce((most, row) => Math.max(most, row.length), 0);
  return rows.map((row) => Array.from({ length: width }, (_, j) => row[j] ?? ""));
}

/** The kind of a column ("patch", "r", "mu", "v" or "") and its species, from its heading. */
export function heading(cell) {
  const [, kind = "", name = ""] = HEADING.exec(cell) ?? [];
  return { kind: /^\s*(patch|site)\s*$/i.test(cell) ? "patch" : kind.toLowerCase(), name };
}

/** The first row with all three kinds of heading, or failing that with two. */
export function headerRow(rows) {
  const withKinds = (least) => rows.findIndex((row) => new Set(row.map((cell) => heading(cell).kind.replace("mu", "r")).filter(Boolean)).size >= least);
  const full = withKinds(3);
  return full >= 0 ? full : Math.max(withKinds(2), 0);
}

/** As in tables/patches.py, `site`, `mu_NAME` and plain `r` and `v` give way to `patch` and `r_NAME`. */
export function headings(rows) {
  const cells = rows[headerRow(rows)].map((cell) => cell.trim().toLowerCase());
  const all = rows[headerRow(rows)].map(heading);
  const has = (kind, name) => all.some((one) => one.kind === kind && (name === undefined ? one.name : one.name.toLowerCase() === name.toLowerCase()));
  const givesWay = ({ kind, name }, j) =>
    kind === "patch"
      ? cells[j] === "site" && cells.includes("patch")
      : (!name && (has("r") || has("v"))) || (kind === "mu" && (has("r", name) || (has("r") && !has("v", name))));
  return all.map((one, j) => (givesWay(one, j) ? { kind: "", name: "" } : one));
}

export const patchCount = (rows) => rows.length - headerRow(rows) - 1;
export const speciesCount = (rows) => headings(rows).filter(({ kind }) => kind === "r" || kind === "mu").length;

/** Whether pasted text has a header of its own, and so stands for a whole table. */
export function isWholeTable(text) {
  const namesPatches = /(^|[\s,;"])(patch|site)[\s,;"]/i.test(text) || /^("")?[\t,;]"?(r|v|mu)[\s,;"_.-]/i.test(text);
  const hasRates = /(^|[\s,;"])[rv][\s,;"_.-]/i.test(text);
  return ((namesPatches && hasRates) || /(^|[\t,;"])(year|date)[\t,;"]/i.test(text)) && /[\r\n]\s*\S/.test(text);
}

/** The columns of the species in column `j`. */
function pairOf(rows, j) {
  const all = headings(rows);
  const isRate = (column) => !["", "patch"].includes(all[column].kind);
  return isRate(j) ? [...all.keys()].filter((other) => isRate(other) && all[other].name.toLowerCase() === all[j].name.toLowerCase()) : [j];
}

export function paste(rows, block, top, left) {
  const pasted = rows.map((row) => [...row]);
  block.forEach((cells, i) => cells.forEach((cell, j) => ((pasted[top + i] ??= [])[left + j] = cell)));
  return squared(pasted);
}

/** Typing a name over either heading of a species renames both. */
export function type(rows, i, j, text) {
  const typed = paste(rows, [[text]], i, j);
  const [all, pair, given] = [headings(rows), pairOf(rows, j), heading(text)];
  const name = given.name || text.trim();
  const isPair = pair.length === 2 && all[pair[0]].kind !== all[pair[1]].kind;
  if (i === headerRow(rows) && isPair && name && (given.name || !given.kind) && ["", all[j].kind].includes(given.kind)) {
    for (const column of pair) typed[i][column] = `${all[column].kind}_${name}`;
  }
  return typed;
}

function unused(stem, number, taken) {
  return taken.includes(`${stem}${number}`) ? unused(stem, number + 1, taken) : `${stem}${number}`;
}

/** A new patch with the numbers of the last, so that the picture can be drawn at once. */
export function addPatch(rows) {
  const name = unused("patch ", patchCount(rows) + 1, rows.flat());
  const numbers = patchCount(rows) ? rows.at(-1) : [];
  const row = headings(rows).map(({ kind }, j) => (kind === "patch" ? name : kind ? numbers[j] || "0" : ""));
  return [...rows, row];
}

export function addSpecies(rows) {
  const top = headerRow(rows);
  const name = unused("species", speciesCount(rows) + 1, headings(rows).map(({ name }) => name.toLowerCase()));
  // Plain r and v would give way to the new columns, so they take their species' name, as in tables/patches.py.
  const named = headings(rows).map(({ kind, name }, j) => (kind && kind !== "patch" && !name ? `${kind}_study` : rows[top][j]));
  const cells = (row, i) => (i === top ? [`r_${name}`, `v_${name}`] : i > top && row.some(Boolean) ? ["0.5", "0.5"] : ["", ""]);
  return rows.map((row, i) => [...(i === top ? named : row), ...cells(row, i)]);
}

export function removeSpecies(rows, j) {
  const pair = pairOf(rows, j);
  return rows.map((row) => row.filter((_, column) => !pair.includes(column)));
}
