// @ts-check
// Still pictures and QR codes for the editor, hand-ins and worksheets. They are always light.

import { call, prefix } from "../api.js";
import { pause } from "../dom.js";
import { withExperimentOf } from "../experiments/names.js";
import { imageOf, PAPER_LOOK } from "../plot.js";
import { lighten, split } from "./links.js";
import { keepFiles } from "./settings.js";
import { stillOf } from "./still.js";
import { make } from "./text.js";

const BUSY_MS = 300;
const CAPTION = 22; // Pixels, above each of two pictures.

export const SITE = location.origin + prefix;

/** @typedef {import("./still.js").Still} Still */

/**
 * The picture at a link, with its points ringed, and any pinned comparison to its right.
 * @param {string} path @param {{width?: number, height?: number, signal?: AbortSignal}} [options] @returns {Promise<Still>}
 */
export async function still(path, { width = 640, height = 360, signal } = {}) {
  const { slug, query } = split(path);
  const [light, kept] = lighten(query);
  const { state } = await call("link", { scenario: slug, query: light, kept }, signal);
  keepFiles(kept, state.values);
  const keys = new URLSearchParams(query);
  const detail = keys.get("detail") === "1";
  const pin = keys.get("pin");
  // Several panels need the room of a sheet, or their labels are cut.
  const size = detail && !pin ? PAPER_LOOK : { width: Math.min(width, pin ? 440 : width), height };
  const look = { ...size, dark: false, detail: detail && !pin, panel: keys.get("panel") ?? "" };
  const request = { scenario: slug, preset: state.preset, view: state.view, values: state.changed, look };
  const reply = await finished(request, signal);
  const alone = await stillOf(reply.figure, reply.verdict, query);
  if (!pin) return alone;
  const { state: pinned } = await call("link", { scenario: slug, query: pin }, signal);
  const other = await finished({ ...request, preset: pinned.preset, values: withExperimentOf(pinned.changed, state.changed) }, signal);
  const differing = /** @type {string[]} */ (state.used).filter((name) => state.texts[name] !== pinned.texts[name]).slice(0, 3);
  const caption = (/** @type {any} */ { texts }) => differing.map((name) => `${name} = ${String(texts[name]).slice(0, 12)}`).join(", ");
  const pair = [[alone.src, `Now  ${caption(state)}`], [await imageOf(other.figure, "png"), `Pinned  ${caption(pinned)}`]];
  return { ...alone, src: await sideBySide(pair, alone.layout), width: 2 * alone.width, top: CAPTION };
}

/** @param {object} request @param {AbortSignal} [signal] */
async function finished(request, signal) {
  let reply = await call("picture", request, signal);
  while (!reply.finished) {
    if (reply.busy) await pause(BUSY_MS);
    reply = await call("picture", { ...request, shown: true }, signal);
  }
  return reply;
}

/** One image of two. @param {string[][]} pair Each one's address and caption. @param {{width: number, height: number}} size Of each. */
async function sideBySide(pair, { width, height }) {
  const canvas = make("canvas", { width: 4 * width, height: 2 * (height + CAPTION) });
  const paper = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
  paper.scale(2, 2);
  paper.fillStyle = "white";
  paper.fillRect(0, 0, 2 * width, CAPTION);
  Object.assign(paper, { fillStyle: "black", font: "600 14px Inter, sans-serif" });
  for (const [place, [src, caption]] of pair.entries()) {
    const image = make("img", { src });
    await image.decode();
    paper.drawImage(image, place * width, CAPTION, width, height);
    paper.fillText(caption, place * width + 10, CAPTION - 5, width - 20);
  }
  return canvas.toDataURL();
}

/** Null if the link is too long for one. @param {string} text @param {string} alt */
export async function qrCode(text, alt) {
  const { svg } = await call("qr", { text });
  return svg ? make("img", { class: "qr", src: `data:image/svg+xml,${encodeURIComponent(svg)}`, alt }) : null;
}
