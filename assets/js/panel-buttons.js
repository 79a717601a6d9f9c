// @ts-check
// The Detail button, and a button on each panel that enlarges it.

import { buttonFor, element, onAction, root } from "./dom.js";

/** @param {import("./settings.js").Settings} settings @param {import("./plot.js").Plot} plot */
export function startPanelButtons(settings, plot) {
  const { detail } = settings;
  const toggle = /** @type {HTMLElement} */ (buttonFor("detail"));
  const layer = element("div", { className: "panel-buttons" });
  plot.canvas.after(layer);
  let arrangement = "";

  function place() {
    const { meta, width } = plot.graph.layout;
    const panels = plot.panels();
    const enlarged = meta.count > 1 && panels.length === 1 && panels[0].name === detail.panel;
    /** @type {{ name: string, title: string, left: number, top: number }[]} */
    const wanted = enlarged || panels.length > 1 ? panels.map(cornerOf) : [];
    if (JSON.stringify([wanted, enlarged, meta.detail]) === arrangement) return;
    arrangement = JSON.stringify([wanted, enlarged, meta.detail]);
    toggle.hidden = !meta.detail;
    const focused = layer.contains(document.activeElement);
    layer.replaceChildren(
      ...wanted.map(({ name, title, left, top }) => {
        const label = enlarged ? "Back to the whole picture" : `Enlarge: ${title}`;
        const icon = element("span", { className: `icon icon-${enlarged ? "close" : "enlarge"}` });
        const button = element("button", { className: "button outlined", title: label, onclick: () => detail.enlarge(enlarged ? "" : name) }, icon);
        button.setAttribute("aria-label", label);
        button.dataset.panel = name;
        Object.assign(button.style, { left: `${Math.min(left, width)}px`, top: `${plot.canvas.offsetTop + top}px` });
        return button;
      }),
    );
    if (focused) (layer.querySelector("button") ?? toggle).focus({ preventScroll: true });
  }

  function show() {
    toggle.setAttribute("aria-pressed", String(detail.on));
    root.classList.toggle("detailed", detail.on || Boolean(detail.panel));
  }

  onAction("detail", () => detail.toggle());
  detail.addEventListener("change", () => {
    show();
    document.dispatchEvent(new Event("look"));
  });
  settings.addEventListener("state", show);
  plot.addEventListener("drawn", place);
  show();
}

/** @param {{ name: string, title: string, x: { end: number }, y: { end: number } }} panel */
const cornerOf = ({ name, title, x, y }) => ({ name, title, left: Math.round(x.end), top: Math.round(y.end) });
