import assert from "node:assert/strict";
import { beforeEach, test } from "node:test";

import { Detail } from "../../assets/js/detail.js";

const useStorage = (get) => Object.defineProperty(globalThis, "localStorage", { get, configurable: true });

beforeEach(() => {
  const kept = new Map();
  useStorage(() => ({ getItem: (key) => kept.get(key) ?? null, setItem: (key, value) => kept.set(key, value) }));
});

test("the choice is remembered, and a link overrules it without changing it", () => {
  new Detail("").toggle();
  assert.deepEqual(["", "?detail=0", ""].map((query) => new Detail(query).on), [true, false, true]);
});

test("a lesson's link decides only until the next one", () => {
  const detail = new Detail("");
  const written = (query) => {
    const link = new URLSearchParams();
    detail.follow(query);
    detail.write(link);
    return String(link);
  };
  assert.deepEqual(["f=1&detail=1&panel=years", "f=0"].map(written), ["detail=1&panel=years", ""]);
});

test("it works where storage is blocked", () => {
  useStorage(() => assert.fail("blocked"));
  const detail = new Detail("");
  detail.toggle();
  assert.equal(detail.on, true);
});
