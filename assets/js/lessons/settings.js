// @ts-check
// Between a page's settings and a lesson's links, which hold even the values too long for an address.

import { call, uploads } from "../api.js";
import { lighten } from "./links.js";

/** @typedef {import("../settings.js").Settings} Settings */

/** The link to a state, by default the one that a page's controls stand for. @param {Settings} settings @param {any} [state] */
export async function pathOf(settings, state) {
  const { link, preset, view, changed } = state ?? (await settings.agreed());
  const scenario = settings.spec.slug;
  const whole = link.left_out.length ? await call("lesson/query", { scenario, preset, view, values: changed }) : link;
  const query = new URLSearchParams(whole.query);
  settings.detail.write(query);
  for (const [key, value] of new URLSearchParams(location.search)) if (["pin", "pin.axes"].includes(key)) query.set(key, value);
  return `/${scenario}?${query}`;
}

/** Go to the settings of a lesson's link. @param {Settings} settings @param {string} query */
export async function openWhole(settings, query) {
  const [light, kept] = lighten(query);
  await settings.open(light, kept);
  keepFiles(kept, settings.values);
}

/** The server knows a long table by a handle, and asks for the table when it needs it. @param {Record<string, string>} kept @param {any} values */
export function keepFiles(kept, values) {
  for (const [name, text] of Object.entries(kept)) {
    if (String(values[name]).startsWith("upload:") && !uploads.has(values[name])) uploads.set(values[name], new Blob([text]));
  }
}
