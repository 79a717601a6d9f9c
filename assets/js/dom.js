// Helpers for the document. Text is always set as text, never as markup.

export const root = document.documentElement;
export const byId = (id) => document.getElementById(id);
export const all = (selector, within = document) => [...within.querySelectorAll(selector)];
export const buttonFor = (action) => document.querySelector(`[data-action="${action}"]`);
export const pause = (ms) => new Promise((resume) => setTimeout(resume, ms));
export const prefersStillness = () => matchMedia("(prefers-reduced-motion: reduce)").matches;
export const setProps = (id, props) => window.dash_clientside.set_props(id, props);

export function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

/** Fetch and run a script. If it is lost, rescue.js reloads the page, unless it is `retried` by the caller. */
export function loadScript(src, { retried = false } = {}) {
  return new Promise((onload, onerror) => {
    const script = element("script", { src, onload, onerror });
    if (retried) script.dataset.retried = "1";
    document.head.append(script);
  });
}

/** Call `handler(target, event)` for events on anything that matches `selector`, now or later. */
export function on(type, selector, handler) {
  document.addEventListener(type, (event) => {
    const target = event.target.closest?.(selector);
    if (target) handler(target, event);
  });
}

export const onAction = (action, handler) => on("click", `[data-action="${action}"]`, handler);

export function setLabel(button, text) {
  button.querySelector(".label").textContent = text;
}

/** Resolves once `ready()` holds: Dash renders some components late. */
export async function until(ready) {
  while (!ready()) await pause(20);
}

export function scrollTo(target) {
  target.scrollIntoView({ behavior: prefersStillness() ? "auto" : "smooth", block: "nearest" });
}
