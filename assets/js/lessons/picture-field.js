// @ts-check
// A step's picture in the editor: what it shows, its link, and a click to ring a spot.

import { call, lost } from "../api.js";
import { panelsOf } from "../plot.js";
import { beatIn, pictureOf } from "./beats.js";
import { addressOf, joined, pasted, pointing } from "./links.js";
import { SITE, still } from "./pictures.js";
import { button, make } from "./text.js";

const SIZE = { width: 440, height: 330 };

/** The editor is made anew at each rearrangement; its pictures need not be. @type {Map<string, Promise<import("./pictures.js").Still>>} */
const stills = new Map();

/** @param {string} path */
export function drawn(path) {
  const picture = stills.get(path) ?? still(path, SIZE);
  stills.set(path, picture);
  picture.catch(() => stills.delete(path));
  return picture;
}

/** The picture that an address shows, be it a step of a lesson. @param {string} address */
async function pictureAt(address) {
  const { path, lesson: name, hash } = pasted(address);
  if (!name) return path;
  const { steps } = (await call("lesson/open", { name })).lesson;
  return joined(pictureOf(steps, beatIn(hash, steps)) ?? steps[0].start);
}

/** @param {{label: string, advice: string, path: string, changed: (path: string) => void}} field `advice` stands in for a missing picture. */
export function pictureField({ label, advice, path, changed }) {
  const frame = make("div", { class: "still" });
  const box = make("input", { type: "text", "aria-label": `${label}: link`, placeholder: "Or paste a link from Share", spellcheck: "false" });
  box.addEventListener("change", () => pictureAt(box.value).then(set, (error) => fail(error)));

  /** @param {unknown} error */
  const fail = (error) => frame.replaceChildren(make("p", { class: "caution" }, `This picture cannot be drawn. ${lost(error)}`));

  /** @param {string} other */
  function set(other) {
    changed((path = other));
    show();
  }

  /** @param {MouseEvent} event @param {HTMLImageElement} image @param {import("./pictures.js").Still} picture */
  function point({ offsetX, offsetY }, image, { layout, width, top: above }) {
    const [left, top] = [offsetX, offsetY].map((pixels, axis) => (pixels * width) / image.clientWidth - (axis ? above : 0));
    const panel = panelsOf(layout).find((/** @type {any} */ { x, y }) => x.holds(left) && y.holds(top));
    if (panel) set(pointing(path, `${panel.name}:${[panel.x.value(left), panel.y.value(top)].map((value) => Number(value.toPrecision(4)))}`));
  }

  async function show() {
    const wanted = (box.value = path);
    if (!wanted) return frame.replaceChildren(make("p", { class: "aside" }, advice));
    if (!frame.querySelector("img")) frame.replaceChildren(make("p", { class: "aside drawing" }, "Drawing…"));
    try {
      const picture = await drawn(wanted);
      if (wanted !== path) return;
      const image = make("img", { src: picture.src, alt: picture.verdict });
      image.addEventListener("click", (event) => point(event, image, picture));
      const ringing = /[?&]point=/.test(path) ? button("Remove the ring", () => set(pointing(path, "")), "quiet") : "Click a spot to ring it.";
      frame.replaceChildren(image, make("p", { class: "aside row" }, ringing, make("a", { href: addressOf(SITE, path) }, "Open its page")));
    } catch (error) {
      if (wanted === path) fail(error);
    }
  }

  show();
  return make("div", { class: "field" }, make("strong", {}, label), frame, box);
}
