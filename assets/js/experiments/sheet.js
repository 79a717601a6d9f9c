// @ts-check
// A downloaded figure: one or two pictures, over a caption that says what they are.

import { imageOf } from "../plot.js";

const SVG = "http://www.w3.org/2000/svg";
const [MARGIN, SIZE, LINE, SHARPNESS] = [14, 12, 17, 2];

/** @typedef {{data: any, layout: any}} Figure */

/** @param {string} tag @param {Record<string, string | number>} attributes @param {(Node | string)[]} children */
function shape(tag, attributes, ...children) {
  const made = document.createElementNS(SVG, tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, String(value));
  made.append(...children);
  return made;
}

/** Lines that fit, broken at spaces, or anywhere in a link. @param {string} text @param {(line: string) => boolean} fits */
export function wrapped(text, fits) {
  const lines = [""];
  for (const word of text.match(/[^ ]* |[^ ]+/g) ?? []) {
    for (const part of fits(word) ? [word] : word) {
      if (fits(lines.at(-1) + part)) lines[lines.length - 1] += part;
      else lines.push(part);
    }
  }
  return lines;
}

/**
 * The address of a file.
 * @param {Figure[]} figures Side by side. @param {string[]} caption Its paragraphs. @param {string} format "png" or "svg".
 */
export async function sheetOf(figures, caption, format) {
  const { font, paper_bgcolor: paper } = figures[0].layout;
  const pictures = [];
  let [width, top] = [0, 0];
  for (const figure of figures) {
    const address = await imageOf(figure, "svg");
    const markup = decodeURIComponent(address.slice(address.indexOf(",") + 1));
    const picture = new DOMParser().parseFromString(markup, "image/svg+xml").documentElement;
    picture.setAttribute("x", String(width));
    pictures.push(picture);
    [width, top] = [width + figure.layout.width, Math.max(top, figure.layout.height)];
  }

  const canvas = document.createElement("canvas");
  const pen = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
  pen.font = `${1.08 * SIZE}px ${font.family}`; // A reader without the site's font may have a wider one.
  const lines = caption.flatMap((text) => wrapped(text, (line) => pen.measureText(line).width <= width - 2 * MARGIN));
  const height = top + LINE * lines.length + MARGIN;
  const words = shape(
    "text",
    { "font-family": font.family, "font-size": SIZE, fill: font.color },
    ...lines.map((line, i) => shape("tspan", { x: MARGIN, y: top + LINE * (i + 1) }, line)),
  );
  const sheet = shape("svg", { width, height, viewBox: `0 0 ${width} ${height}` }, shape("rect", { width, height, fill: paper }), ...pictures, words);
  const markup = new XMLSerializer().serializeToString(sheet);
  if (format === "svg") return URL.createObjectURL(new Blob([markup], { type: "image/svg+xml" }));

  const image = new Image();
  image.src = `data:image/svg+xml,${encodeURIComponent(markup)}`;
  await image.decode();
  Object.assign(canvas, { width: SHARPNESS * width, height: SHARPNESS * height });
  pen.drawImage(image, 0, 0, canvas.width, canvas.height);
  return canvas.toDataURL("image/png");
}
