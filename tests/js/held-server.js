// A server whose replies, and a clock whose time, come only when a test says so.
// Import this before any script that calls the server.

import { beforeEach } from "node:test";

globalThis.document = { getElementById: () => ({ textContent: '{"requests_pathname_prefix": "/"}' }) };
globalThis.location = { search: "" };

/** The requests so far, each with its `route` and `body`, and `answer(reply, status)` and `lose()`. */
export const asked = [];
let timers = [];

/** Let every promise run that can. */
export const settle = () => new Promise(setImmediate);

export async function pass(ms) {
  const due = timers.filter((timer) => (timer.left -= ms) <= 0);
  timers = timers.filter((timer) => timer.left > 0);
  due.forEach((timer) => timer.run());
  await settle();
}

const fetch = (url, { body, signal }) =>
  new Promise((resolve, reject) => {
    signal.addEventListener("abort", () => reject(signal.reason));
    asked.push({
      route: url.replace("/_api/", ""),
      body: JSON.parse(body),
      signal,
      answer(reply, status = 200) {
        resolve({ status, ok: status < 300, json: async () => reply });
        return settle();
      },
      lose() {
        reject(new TypeError("Failed to fetch"));
        return settle();
      },
    });
  });

beforeEach((t) => {
  asked.length = timers.length = 0;
  t.mock.method(globalThis, "fetch", fetch);
  t.mock.method(globalThis, "setTimeout", (run, left) => timers.push({ run, left }));
  t.mock.method(Math, "random", () => 0.5);
});
