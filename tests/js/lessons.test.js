import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { beforeEach, test } from "node:test";

import { beatIn, fragment, lessonIn, neighbour, pictureOf, pointsIn } from "../../assets/js/lessons/beats.js";
import { addStep, change, draft, emptyDraft, moveStep, redo, removeStep, replaceDraft, undo } from "../../assets/js/lessons/draft.js";
import { meets } from "../../assets/js/lessons/goals.js";
import { addressOf, lighten, pasted, pointing } from "../../assets/js/lessons/links.js";
import { asText, readRecord } from "../../assets/js/lessons/record.js";
import { answersTo, forget, lasting, load, saveAnswer } from "../../assets/js/lessons/store.js";
import { asCsv, sift, table } from "../../assets/js/lessons/tally.js";

const v1 = (name) => readFileSync(new URL(`../lessons/v1/${name}`, import.meta.url), "utf8");
const step = (more) => ({ start: "start", choices: [], outcome: null, explanation: [], ...more });
const STEPS = [step({ outcome: "outcome" }), step()];

function useStorage(held = {}, full = false) {
  const methods = {
    getItem: (key) => held[key] ?? null,
    setItem: (key, value) => (full ? assert.fail("full") : (held[key] = value)),
    removeItem: (key) => delete held[key],
  };
  Object.defineProperty(globalThis, "localStorage", { value: Object.setPrototypeOf(held, methods), configurable: true });
}

beforeEach(() => {
  globalThis.window = { name: "" };
  useStorage();
});

test("a step tells only if it has something to tell", () => {
  const seen = [];
  for (let beat = { step: 0, told: false }; beat; beat = neighbour(STEPS, beat, 1)) seen.push([beat.step, pictureOf(STEPS, beat)]);
  assert.deepEqual(seen, [[0, "start"], [0, "outcome"], [1, "start"], [2, null]]);
  assert.equal(neighbour(STEPS, { step: 0, told: false }, -1), null);
});

test("a fragment names the lesson and the beat, and a step that is not there means the first", () => {
  const hash = fragment("1.a-_", { step: 0, told: true });
  assert.deepEqual([lessonIn(hash), beatIn(hash, STEPS)], ["1.a-_", { step: 0, told: true }]);
  assert.deepEqual(["2).", "9", "x", "0"].map((number) => beatIn(`#step=${number}`, STEPS).step), [1, 0, 0, 0]);
});

test("points are read from a link, and replaced in it", () => {
  assert.deepEqual(pointsIn("point=2,0.37&point=top:-1,1e-3"), [{ panel: "", x: 2, y: 0.37 }, { panel: "top", x: -1, y: 0.001 }]);
  assert.equal(pointing("/a?point=1,2&f=1", "b:3,4"), "/a?f=1&point=b:3,4");
});

test("a long value travels beside the query, and in an address's fragment", () => {
  const table = "x".repeat(5000);
  assert.deepEqual(lighten(`f=1&table=${table}`), ["f=1&left_out=table", { table }]);
  assert.equal(addressOf("/site/", `/a?table=${table}`), `/site/a#picture=table%3D${table}`);
  assert.equal(addressOf("/site/", "/a?f=1"), "/site/a?f=1");
});

test("a draft and answers saved in format 1 are read; those of a later format are not", () => {
  const stored = JSON.parse(v1("storage.json"));
  useStorage(Object.fromEntries(Object.entries(stored).map(([key, value]) => [key, JSON.stringify(value)])));
  assert.deepEqual(draft().steps[0].choices[1], { text: "The predators", right: false, reply: "They feel none of the noise." });
  assert.deepEqual(answersTo(readRecord(v1("hand-in.html")).lesson)[0], { choice: 1, sealed: true });
  forget("answers-");
  assert.deepEqual(Object.keys(localStorage), ["sinkevo-draft"]);
  localStorage.setItem("sinkevo-draft", JSON.stringify({ version: 2, saved: {} }));
  assert.equal(load("draft"), undefined);
});

test("where storage fails, answers last in the tab, and that is known", () => {
  useStorage({}, true);
  saveAnswer("id", 0, { words: "kept" });
  assert.deepEqual([answersTo("id"), lasting()], [{ 0: { words: "kept" } }, false]);
  forget("answers-");
  assert.equal(globalThis.window.name, "");
});

test("steps are added up to fifty, moved, and brought back", () => {
  assert.deepEqual(Array.from({ length: 51 }, (_, number) => addStep(`/${number}`)).slice(-2), [50, 0]);
  change((edited) => moveStep(edited, 0, 1));
  replaceDraft(emptyDraft());
  undo();
  assert.deepEqual(draft().steps.slice(0, 3).map(({ start }) => start), ["/1", "/0", "/2"]);
});

test("a step comes back without undoing later typing, and two drafts change places", () => {
  ["/a", "/b"].forEach(addStep);
  removeStep(0);
  change((edited) => (edited.title = "Typed later"));
  undo();
  assert.deepEqual([draft().title, draft().steps.map(({ start }) => start)], ["Typed later", ["/a", "/b"]]);
  for (const title of ["A copy", "Another"]) replaceDraft({ ...draft(), title });
  assert.deepEqual([undo, undo, redo, redo].map((go) => (go(), draft().title)), ["A copy", "Typed later", "A copy", "Another"]);
});

test("a pasted address is read wherever its sinkevo runs", () => {
  const read = (address) => Object.values(pasted(address)).slice(0, 2);
  assert.deepEqual(read(" https://lab.example/sinkevo/a-b/?f=1&present=1 "), ["/a-b?f=1", null]);
  assert.deepEqual(read("localhost:8050/a#picture=table%3Dx"), ["/a?table=x", null]);
  assert.deepEqual(read("http://localhost/a?embed=1#lesson=class&step=2"), ["/a", "class"]);
  assert.deepEqual(read("/a?model=x/y#lesson=class"), ["/a?model=x/y", null]);
  assert.deepEqual(read(""), ["", null]);
});

test("a hand-in of format 1 is read, and a broken one is not", () => {
  const read = readRecord(v1("hand-in.html"));
  assert.deepEqual(table(sift([{ ...read, file: "a" }]).editions)[1].slice(0, 3), ["Zoë Student", "0", "B. The predators"]);
  const file = (record) => `id="sinkevo-record" value="${asText(record).replaceAll('"', "&quot;")}"`;
  assert.equal(readRecord(file({ ...read, name: '<&quot;"😀' })).name, '<&quot;"😀');
  assert.throws(() => readRecord(file({ ...read, answers: [{ ...read.answers[0], choice: 7 }] })), /damaged/);
  assert.throws(() => readRecord(file({ ...read, version: 2 })), /later sinkevo/);
});

test("the latest try counts, and a namesake is kept", () => {
  const one = (file, time, browser) => ({ file, time, browser, name: "A", title: "T", lesson: "id", answers: [] });
  const { editions: [{ students }], notes } = sift([one("first", "1", "a"), one("second", "2", "a"), one("twin", "3", "b")]);
  assert.deepEqual(students.map(({ file }) => file), ["second", "twin"]);
  assert.deepEqual(notes, ["first is an earlier try than second, which is used.", "twin bears the same name as second. Both are used."]);
});

test("a goal is met just as it is in Python", () => {
  const { results, cases } = JSON.parse(readFileSync(new URL("../lessons/goals.json", import.meta.url), "utf8"));
  for (const [key, relation, , target, met] of cases) assert.equal(meets({ key, relation, target }, results), met, `${key} ${relation} ${target}`);
});

test("no cell is a formula", () => {
  assert.equal(asCsv([["=1", " +1", "@a", 'a "b",\nc']]), `'=1,' +1,'@a,"a ""b"",\nc"\r\n`);
});
