// Glossary terms explain themselves on hover, focus or tap.

import { prefix } from "./api.js";
import { byId, element, on } from "./dom.js";

const TERM = 'a[href*="/glossary#"]';
const MARGIN = 8;

export const termLink = (text, anchor) => element("a", { href: `${prefix}glossary#${anchor}` }, text);

export function startTerms(terms) {
  const tip = byId("definition");
  let leaving;

  function show(link) {
    clearTimeout(leaving);
    const [name, definition] = terms[link.hash.slice(1)];
    tip.replaceChildren(element("strong", {}, name), definition);
    tip.hidden = false;
    link.setAttribute("aria-describedby", tip.id);
    const word = link.getBoundingClientRect();
    const room = document.documentElement.clientWidth - tip.offsetWidth - MARGIN;
    const above = word.top - tip.offsetHeight - MARGIN;
    tip.style.left = `${scrollX + Math.max(MARGIN, Math.min(word.left, room))}px`;
    tip.style.top = `${scrollY + (above > 0 ? above : word.bottom + MARGIN)}px`;
  }

  const hide = () => (tip.hidden = true);
  const leave = () => (leaving = setTimeout(hide, 150)); // Time for the pointer to reach the tip.

  on("mouseover", TERM, show);
  on("focusin", TERM, show);
  on("mouseout", `${TERM}, #definition`, leave);
  on("mouseover", "#definition", () => clearTimeout(leaving));
  on("focusout", TERM, hide);
  document.addEventListener("keydown", (event) => event.key === "Escape" && hide());
  document.addEventListener("click", (event) => {
    const link = event.target.closest(TERM);
    if (!link) return hide();
    if (event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    show(link);
  });
}
