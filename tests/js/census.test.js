import assert from "node:assert/strict";
import { test } from "node:test";

import { headings, isWholeTable, type } from "../../assets/js/cells.js";
import { caption, change, line, offered, withLabel } from "../../assets/js/census/reading.js";
import { handedTo, handOver } from "../../assets/js/handover.js";

test("the dialog offers what matters for the layout, and what has been asked", () => {
  assert.deepEqual(offered({ found: { layout: "down" } }, {}), ["layout", "date_column", "sites", "species_column", "logged", "missing"]);
  const animals = { found: { layout: "animals" }, species: ["owl"], fields: ["date_order"] };
  assert.deepEqual(offered(animals, {}), ["layout", "date_column", "site_column", "species_column", "species", "date_order"]);
});

test("a label is chosen without forgetting those of other columns", () => {
  const reading = { labels: [["measure", ["nests", "chicks"], "nests"], ["sex", ["F", "M"], ""], ["by, whom", ["a", "b"], ""]] };
  assert.equal(withLabel(reading, "by, whom", "*"), 'measure=nests,"by, whom=*"');
  assert.equal(withLabel(reading, "measure", "chicks"), "measure=chicks");
  assert.ok(offered(reading, {}).includes("only"));
});

test("columns are captioned by their jobs", () => {
  const reading = { found: { date_column: "year" }, counted: ["a"] };
  assert.deepEqual(["year", "a", "b"].map((column) => caption(reading, column)), ["date", "counts", ""]);
});

test("a new layout forgets the columns, and headings are quoted as in CSV", () => {
  assert.equal(change("layout", "down").count_column, "");
  assert.deepEqual(change("species", "owl"), { species: "owl" });
  assert.equal(line(["a", 'b, "c"']), 'a,"b, ""c"""');
});

test("values are handed to one page, once, and blocked storage is no fault", () => {
  const held = new Map();
  const storage = () => ({ setItem: (k, v) => held.set(k, v), getItem: (k) => held.get(k) ?? null, removeItem: (k) => held.delete(k) });
  handOver("census", { table: "x" }, storage);
  assert.deepEqual(["landscape", "census", "census"].map((slug) => handedTo(slug, storage)), [undefined, { table: "x" }, undefined]);
  const blocked = () => assert.fail("blocked");
  handOver("census", {}, blocked);
  assert.equal(handedTo("census", blocked), undefined);
});

test("the grid knows the headings that the server does", () => {
  const kinds = (header) => headings([header.split(",")]).map(({ kind }) => kind);
  assert.deepEqual(kinds("site,mu,v"), ["patch", "mu", "v"]);
  assert.deepEqual(kinds("site,patch,mu_a,r_a,v_a,r"), ["", "patch", "", "r", "v", ""]);
  assert.deepEqual(type([["patch", "mu_a", "v_a"]], 0, 2, "owl"), [["patch", "mu_owl", "v_owl"]]);
  assert.deepEqual(type([["patch", "r_a", "v_a"]], 0, 1, "mu_a"), [["patch", "mu_a", "v_a"]]);
  assert.deepEqual(["site\tr\tv\nx\t1\t1", "\tr_a\tv_a\nx\t1\t1", "r_b\tv_b\n1\t1"].map(isWholeTable), [true, true, false]);
});
