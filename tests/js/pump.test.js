import assert from "node:assert/strict";
import { test } from "node:test";

import { asked, pass, settle } from "./held-server.js";
import { Pump } from "../../assets/js/pump.js";

const WHOLE = { figure: {}, finished: true };
const PART = { figure: {}, finished: false };
const wish = (x, view = "pip") => ({ view, values: { x } });
const sent = () => asked.map(({ body }) => body.values.x);

/** A pump that has been given its first wish, and what it reports. */
function started() {
  const heard = [];
  const pump = new Pump({
    reply: (_answer, isLatest) => heard.push(isLatest() ? "latest" : "late"),
    fail: (error) => heard.push(error.message),
  });
  pump.want(wish(1));
  return { pump, heard };
}

test("of the edits made while a request is in flight, only the last is sent", async () => {
  const { pump, heard } = started();
  [2, 3, 4].forEach((x) => pump.want(wish(x)));
  assert.deepEqual(sent(), [1]);
  await asked[0].answer(WHOLE);
  await asked[1].answer(WHOLE);
  assert.deepEqual(sent(), [1, 4]);
  assert.deepEqual(heard, ["late", "latest"]);
});

test("the rest of a picture is asked for until an edit cuts it short", async () => {
  const { pump, heard } = started();
  await asked[0].answer(PART);
  pump.want(wish(2));
  await settle();
  assert.deepEqual(asked.map(({ body, signal }) => [body.values.x, body.shown, signal.aborted]), [
    [1, false, false],
    [1, true, true],
    [2, false, false],
  ]);
  assert.deepEqual(heard, ["latest"]);
});

test("another tab does not wait for the first picture of the last one", async () => {
  const { pump, heard } = started();
  pump.want(wish(2, "map"));
  await settle();
  await asked[0].answer(WHOLE);
  assert.deepEqual(sent(), [1, 2]);
  assert.deepEqual(heard, []);
});

test("a refusal is reported once and not retried, and one of an outdated wish is not reported", async () => {
  const { pump, heard } = started();
  pump.want(wish(2));
  await asked[0].answer({ error: "One is too small." }, 400);
  await asked[1].answer({ error: "Two is too small." }, 400);
  await pass(10000);
  assert.deepEqual(sent(), [1, 2]);
  assert.deepEqual(heard, ["Two is too small."]);
});

test("a lost request is sent again after a pause, with any edit made meanwhile", async () => {
  const { pump, heard } = started();
  await asked[0].lose();
  await pass(999);
  assert.deepEqual(sent(), [1]);
  await pass(1);
  await asked[1].lose();
  pump.want(wish(2));
  await pass(3000);
  await asked[2].answer(WHOLE);
  assert.deepEqual(sent(), [1, 1, 2]);
  assert.deepEqual(heard, ["Failed to fetch", "Failed to fetch", "latest"]);
});

test("pauses for a busy server grow, up to 3 s", async () => {
  started();
  const pauses = [];
  while (pauses.length < 20) {
    await asked.at(-1).answer({ finished: false }, 202);
    let ms = 0;
    for (const count = asked.length; asked.length === count; ms += 50) await pass(50);
    pauses.push(ms);
  }
  assert.deepEqual(pauses, pauses.toSorted((a, b) => a - b));
  assert.deepEqual([pauses[0], pauses.at(-1)], [150, 3000]);
});

test("an edit ends the pause before the rest of a picture", async () => {
  const { pump } = started();
  await asked[0].answer(PART, 202);
  pump.want(wish(2));
  await settle();
  assert.deepEqual(sent(), [1, 2]);
});

test("after Stop the reply in flight is still heard, and nothing more is asked until the next wish", async () => {
  const { pump, heard } = started();
  pump.stop();
  await asked[0].answer(PART);
  await pass(10000);
  assert.deepEqual([sent(), heard], [[1], ["latest"]]);
  pump.want(wish(2));
  await asked[1].answer(PART);
  assert.deepEqual(sent(), [1, 2, 2]);
});
