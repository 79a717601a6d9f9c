// @ts-check
// Typesets the Equations when they are first opened, since MathJax is large.

import { prefix } from "./api.js";
import { loadScript } from "./dom.js";

/** @type {Promise<any> | undefined} */
let loading;

/**
 * Dash ships MathJax as a webpack chunk. Its own way in is dcc.Markdown, whose regular expressions
 * Safari cannot read before 16.4, so the chunk's modules are run from here.
 */
async function load() {
  await loadScript(`${prefix}_dash-component-suites/dash/dcc/async-mathjax.js`, { retried: true });
  const page = /** @type {any} */ (window);
  const chunks = page.webpackChunkdash_core_components;
  const [, modules] = chunks.at(-1);
  chunks.push([["mathjax"], {}, (/** @type {(id: string) => void} */ run) => Object.keys(modules).forEach((id) => run(id))]);
  await page.MathJax.startup.promise;
  return page.MathJax;
}

/** @param {HTMLElement} box Holds a status line, and prose with TeX that is hidden until it is set. */
export async function typeset(box) {
  const [status, prose] = /** @type {HTMLElement[]} */ ([...box.children]);
  if (!prose.hidden) return;
  try {
    const mathJax = await (loading ??= load());
    prose.hidden = false;
    await mathJax.typesetPromise([prose]);
    status.hidden = true;
  } catch {
    loading = undefined;
    status.textContent = "The equations did not arrive. Trying again…";
    setTimeout(() => typeset(box), 3000);
  }
}
