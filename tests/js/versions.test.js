import assert from "node:assert/strict";
import { test } from "node:test";

import { Versions } from "../../assets/js/keeping/versions.js";

function store() {
  const kept = new Map();
  return { load: (key) => JSON.parse(kept.get(key) ?? "null"), save: (key, value) => kept.set(key, JSON.stringify(value)) };
}

test("undo and redo walk the versions, also after a reload", () => {
  const shared = store();
  for (const text of ["a", "b"]) new Versions("k", shared).keep(text);
  const versions = new Versions("k", shared);
  assert.deepEqual([versions.undo("c"), versions.undo("b"), versions.undo("a")], ["b", "a", undefined]);
  assert.deepEqual([versions.redo("a"), versions.redo("b"), versions.redo("c")], ["b", "c", undefined]);
});

test("what was undone is still within reach after another change", () => {
  const versions = new Versions("k", store());
  versions.keep("a");
  versions.keep(versions.undo("b"));
  assert.deepEqual([versions.undo(), versions.undo()], ["a", "b"]);
});

test("the oldest give way, but never the newest", () => {
  const versions = new Versions("k", store());
  for (const text of ["a", "b".repeat(2e6)]) versions.keep(text);
  assert.equal(versions.undo().length, 2e6);
  assert.equal(versions.undo(), undefined);
});

test("damaged storage counts as empty", () => {
  assert.deepEqual(new Versions("k", { load: () => ({ earlier: 3 }), save() {} }).next, { undo: undefined, redo: undefined });
});
