// @ts-check
// Reads the compressed blocks of an exported lesson, as sinkevo/web/export/packing.py writes them.

import { find } from "../lessons/text.js";

const COLOURS = /"\ue000([^"|]*)\|([^"]*)"/g;
const ARRAY = /"bdata":(\d+)/g;
const NEW_LINE = 10;
const AT_ONCE = 8192; // Arguments of one call.

/** @typedef {{data: any[], layout: any}} Figure */
/** @typedef {{wide: Figure, narrow: Figure, verdict: any, error?: string}} Picture With an error, it has nothing else. */

/** @param {Uint8Array} bytes */
const asText = (bytes) => new TextDecoder().decode(bytes);

/** @param {string | number} name */
async function unpacked(name) {
  const text = atob(find(`#packed-${name}`).textContent ?? "");
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
  const stream = new DecompressionStream("gzip");
  const writer = stream.writable.getWriter();
  writer.write(bytes).then(() => writer.close()).catch(() => {}); // The reader hears of any fault.
  return new Uint8Array(await new Response(stream.readable).arrayBuffer());
}

/** @param {string} name */
export const packedText = async (name) => asText(await unpacked(name));

/** A picture as the site would send it. @param {number} index @param {boolean} dark @returns {Promise<Picture>} */
export async function packedPicture(index, dark) {
  const bytes = await unpacked(index);
  const first = bytes.indexOf(NEW_LINE);
  const second = bytes.indexOf(NEW_LINE, first + 1);
  let at = second + 1;
  const arrays = /** @type {number[][]} */ (JSON.parse(asText(bytes.subarray(0, first)))).map(([width, count]) => {
    const whole = new Uint8Array(width * count);
    for (let plane = 0; plane < width; plane++) for (let i = 0; i < count; i++) whole[i * width + plane] = bytes[at++];
    return inBase64(whole);
  });
  const text = asText(bytes.subarray(first + 1, second)).replace(COLOURS, dark ? '"$2"' : '"$1"');
  return JSON.parse(text.replace(ARRAY, (_, number) => `"bdata":"${arrays[number]}"`));
}

/** @param {Uint8Array} bytes */
function inBase64(bytes) {
  let text = "";
  for (let i = 0; i < bytes.length; i += AT_ONCE) text += Reflect.apply(String.fromCharCode, null, bytes.subarray(i, i + AT_ONCE));
  return btoa(text);
}
