// Calls to the server's private routes.

import { byId } from "./dom.js";

// An exported lesson has no Dash, and its neighbours lie in its own folder.
export const prefix = JSON.parse(byId("_dash-config")?.textContent ?? "{}").requests_pathname_prefix ?? "./";

// Long enough for the kernels to compile on a slow machine's first start.
const TIMEOUT_MS = 120000;
const LARGEST_BODY = 3 * 2 ** 20; // As in web/api.py.

const TOO_LARGE = { error: "That is too large to send.", fields: [] };
const SIGNED_OUT = { error: "Your login has run out. Reload the page to sign in again.", fields: [] };

/** The files of this visit, by the handles that stand for them in requests. */
export const uploads = new Map();
const lostBefore = new Set();
let owed = null; // The handle of a file that goes with the next request that names it.

/** The server understood and said no. Any other error means that it could not be reached. */
export class Refusal extends Error {
  constructor({ error, fields, state }) {
    super(error);
    Object.assign(this, { fields, state });
  }
}

/** POST `body`, or GET without one. `busy` in the reply says: pause, then ask again. `cancel` is an AbortSignal. A `file` follows the body. */
export async function call(route, body, cancel, file) {
  const sending = body && { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(body) };
  // Checked here too, since a server that hangs up on a large upload looks like one that is down.
  if (sending && new Blob([sending.body]).size >= LARGEST_BODY) throw new Refusal(TOO_LARGE);
  if (!file && owed && Object.values(body?.values ?? {}).includes(owed)) [file, owed] = [uploads.get(owed), null];
  if (file) Object.assign(sending, { headers: { "Content-Type": "application/x-sinkevo-file" }, body: new Blob([sending.body, "\n", file]) });
  const end = new AbortController();
  cancel?.addEventListener("abort", () => end.abort());
  setTimeout(() => end.abort(), TIMEOUT_MS);
  const response = await fetch(`${prefix}_api/${route}`, { ...sending, redirect: "manual", signal: end.signal });
  if (response.status === 413) throw new Refusal(TOO_LARGE);
  if (response.type === "opaqueredirect" || [401, 403].includes(response.status)) throw new Refusal(SIGNED_OUT);
  if ([429, 502, 503, 504].includes(response.status)) throw new Error("A proxy answered for the server.");
  const reply = await response.json();
  // The file goes with the request itself, since the next one may reach yet another replica.
  if (!file && uploads.has(reply.lost)) {
    // Where replicas take turns, the repeat always misses the one that lacks the file.
    if (lostBefore.has(reply.lost)) owed = reply.lost;
    lostBefore.add(reply.lost);
    return call(route, body, cancel, uploads.get(reply.lost));
  }
  if (!response.ok) throw new Refusal(reply);
  return { ...reply, busy: response.status === 202 };
}

export const explain = (error) => (error instanceof Refusal ? error.message : "The server cannot be reached.");

/** The same for something that is not tried again: it stays true once the server is back. */
export const lost = (error) => (error instanceof Refusal ? error.message : "The server did not answer; try again.");
