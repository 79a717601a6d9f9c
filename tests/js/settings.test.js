import assert from "node:assert/strict";
import { test } from "node:test";

import { asked, pass, settle } from "./held-server.js";
import { Settings } from "../../assets/js/settings.js";

const SPEC = { slug: "page", parameters: {}, views: { pip: { opening: {} } } };
const CLICK = { click: { x: 1, y: 1 } };
const stateOf = (changed) => ({ preset: "first", view: "pip", changed, values: { ...changed }, link: { left_out: [] } });
const reading = (changed) => ({ state: stateOf(changed), notices: [], hint: "" });

/** Settings, and the notices that stand. */
function made() {
  const [settings, notices] = [new Settings(SPEC), new Set()];
  settings.addEventListener("notice", ({ detail }) => notices.add(detail));
  settings.addEventListener("withdraw", ({ detail }) => notices.delete(detail));
  return { settings, notices };
}

test("an edit made while a link is being read wins", async () => {
  const { settings } = made();
  settings.open("x=1");
  settings.edit("x", 2);
  await asked[0].answer(reading({ x: 1 }));
  assert.deepEqual(settings.values, { x: 2 });
});

for (const order of [[0, 1], [1, 0]]) {
  test(`of two links the later wins, with replies in the order ${order}`, async () => {
    const { settings } = made();
    settings.open("x=0");
    settings.open("x=1");
    for (const x of order) await asked[x].answer(reading({ x }));
    assert.deepEqual(settings.values, { x: 1 });
  });
}

test("a link is asked for until the server is back, and the notice then goes", async () => {
  const { settings, notices } = made();
  settings.open("x=1");
  await asked[0].lose();
  assert.equal(notices.size, 1);
  await pass(1000);
  await asked[1].answer(reading({ x: 1 }));
  assert.deepEqual([asked[1].body.query, settings.values, notices.size], ["x=1", { x: 1 }, 0]);
});

test("a link that is refused gives way to the bare page, with the reason", async () => {
  const { settings, notices } = made();
  settings.open("x=1");
  await asked[0].answer({ error: "Too long." }, 400);
  await pass(1000);
  await asked[1].answer(reading({}));
  assert.deepEqual([asked[1].body.query, settings.view, [...notices]], ["", "pip", ["Too long."]]);
});

test("a second click waits for the first, and starts from its outcome", async () => {
  const { settings } = made();
  settings.gesture(CLICK);
  settings.gesture(CLICK);
  await settle();
  assert.equal(asked.length, 1);
  await asked[0].answer(reading({ x: 1 }));
  assert.deepEqual(asked[1].body.values, { x: 1 });
});

test("the late reply to a click does not undo an edit", async () => {
  const { settings } = made();
  settings.gesture(CLICK);
  await settle();
  settings.edit("x", 2);
  await asked[0].answer(reading({ x: 1 }));
  assert.deepEqual(settings.values, { x: 2 });
});

test("a lost click says so, asks for the picture again and holds up no later click", async (t) => {
  const { settings } = made();
  const [changed, hinted] = [t.mock.fn(), t.mock.fn()];
  settings.addEventListener("change", changed);
  settings.addEventListener("hint", hinted);
  settings.gesture(CLICK);
  settings.gesture(CLICK);
  await settle();
  await asked[0].lose();
  assert.match(hinted.mock.calls[0].arguments[0].detail, /did not answer/);
  assert.deepEqual([changed.mock.callCount(), asked.length], [1, 2]);
});

test("what leaves the page waits for a click in flight", async () => {
  const { settings } = made();
  settings.gesture(CLICK);
  const agreed = settings.agreed();
  await settle();
  await asked[0].answer(reading({ x: 1 }));
  assert.equal(asked.length, 1);
  assert.deepEqual((await agreed).changed, { x: 1 });
});

test("what leaves the page holds an edit that the picture lags behind", async () => {
  const { settings } = made();
  settings.confirm(stateOf({}));
  settings.edit("x", 2);
  const agreed = settings.agreed();
  await settle();
  await asked[0].answer(reading(asked[0].body.values));
  assert.deepEqual((await agreed).changed, { x: 2 });
});
