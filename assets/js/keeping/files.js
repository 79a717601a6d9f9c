// @ts-check
// A large table is known by a handle, and the server's cache may lose it. So the tab keeps the latest files too.

import { uploads } from "../api.js";
import { tab } from "./tab.js";

const MOST_CHARACTERS = 1_400_000; // Of all of them together: a megabyte, in base 64.

/** Handles and files, in base 64, the newest first. @returns {[string, string][]} */
const stored = () => tab.load("files") ?? [];

/** @param {string} handle A parameter's value, which need not stand for a file. */
export async function keepFile(handle) {
  const file = uploads.get(handle);
  if (!file || file.size > 0.75 * MOST_CHARACTERS || stored().some(([known]) => known === handle)) return;
  const content = Array.from(new Uint8Array(await file.arrayBuffer()), (byte) => String.fromCharCode(byte)).join("");
  let room = MOST_CHARACTERS;
  const files = [[handle, btoa(content)], ...stored()];
  tab.save("files", files.filter(([, packed]) => (room -= packed.length) >= 0));
}

/** Have them ready for a server that asks. */
export function recoverFiles() {
  for (const [handle, packed] of stored()) {
    if (!uploads.has(handle)) uploads.set(handle, new Blob([Uint8Array.from(atob(packed), (one) => one.charCodeAt(0))]));
  }
}
