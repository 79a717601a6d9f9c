// @ts-check
// A figure as a still picture, with a link's points ringed.

import { imageOf } from "../plot.js";
import { spots } from "./pointer.js";

/** @typedef {{src: string, width: number, top: number, layout: {width: number, height: number}, verdict: string, named: string[][], results: import("./goals.js").Results}} Still The image is `width` wide, and its main picture begins `top` pixels down. `named` has the key and label of each result that the verdict names. */

/** @param {{data: any[], layout: any}} figure @param {any} verdict @param {string} query @returns {Promise<Still>} */
export async function stillOf({ data, layout }, { sentence, outcome, numbers, results }, query) {
  const rings = spots(layout, query).map(({ left, top, radius }) => ({
    type: "circle",
    // On the paper, since an axis would cut a ring at its end.
    ...{ xref: "paper", xsizemode: "pixel", xanchor: left / layout.width, x0: -radius, x1: radius },
    ...{ yref: "paper", ysizemode: "pixel", yanchor: 1 - top / layout.height, y0: -radius, y1: radius },
    line: { color: layout.font.color, width: 2.5 },
  }));
  const src = await imageOf({ data, layout: { ...layout, shapes: [...(layout.shapes ?? []), ...rings] } }, "png");
  const verdict = sentence.map((/** @type {string[]} */ [text]) => text).join("");
  const named = [["Outcome", "", outcome], ...numbers].flatMap(([label, , key]) => (key in results ? [[key, label]] : []));
  return { src, width: layout.width, top: 0, layout, verdict, named, results };
}
