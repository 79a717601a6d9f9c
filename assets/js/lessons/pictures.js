// @ts-check
// Still pictures and QR codes for the editor, hand-ins and worksheets. They are always light.

import { call, prefix } from "../api.js";
import { pause } from "../dom.js";
import { imageOf, panelsOf } from "../plot.js";
import { lighten, split } from "./links.js";
import { spots } from "./pointer.js";
import { keepFiles } from "./settings.js";
import { make } from "./text.js";

const BUSY_MS = 300;

export const SITE = location.origin + prefix;

/** @typedef {{src: string, layout: {width: number, height: number}, verdict: string, named: string[][], results: import("./goals.js").Results}} Still `named` has the key and label of each result that the verdict names. */

/**
 * The picture at a link, with its points ringed.
 * @param {string} path @param {{width?: number, height?: number, signal?: AbortSignal}} [options] @returns {Promise<Still>}
 */
export async function still(path, { width = 640, height = 360, signal } = {}) {
  const { slug, query } = split(path);
  const [light, kept] = lighten(query);
  const { state } = await call("link", { scenario: slug, query: light, kept }, signal);
  keepFiles(kept, state.values);
  const keys = new URLSearchParams(query);
  const detail = keys.get("detail") === "1";
  const look = { width, height: detail ? 1.3 * height : height, dark: false, detail, panel: keys.get("panel") ?? "" };
  const request = { scenario: slug, preset: state.preset, view: state.view, values: state.changed, look };
  let reply = await call("picture", request, signal);
  while (!reply.finished) {
    if (reply.busy) await pause(BUSY_MS);
    reply = await call("picture", { ...request, shown: true }, signal);
  }
  const { layout } = reply.figure;
  const rings = spots(panelsOf(layout), query).map(({ x, y, axes, radius }) => ({
    type: "circle",
    ...{ xref: `x${axes}`, xsizemode: "pixel", xanchor: x, x0: -radius, x1: radius },
    ...{ yref: `y${axes}`, ysizemode: "pixel", yanchor: y, y0: -radius, y1: radius },
    line: { color: layout.font.color, width: 2.5 },
  }));
  const figure = { ...reply.figure, layout: { ...layout, shapes: [...(layout.shapes ?? []), ...rings] } };
  const verdict = reply.verdict.sentence.map((/** @type {string[]} */ [text]) => text).join("");
  const { outcome, numbers, results } = reply.verdict;
  const named = [["Outcome", "", outcome], ...numbers].flatMap(([label, , key]) => (key ? [[key, label]] : []));
  return { src: await imageOf(figure, "png"), layout, verdict, named, results };
}

/** Null if the link is too long for one. @param {string} text @param {string} alt */
export async function qrCode(text, alt) {
  const { svg } = await call("qr", { text }).catch(() => ({}));
  return svg ? make("img", { class: "qr", src: `data:image/svg+xml,${encodeURIComponent(svg)}`, alt }) : null;
}
