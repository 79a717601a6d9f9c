// The tabs above the picture, the buttons and hint of the open view, and the tabs of the notes.

import { all, buttonFor, byId, element, on, root, setLabel } from "./dom.js";
import { typeset } from "./equations.js";

export function startViews(settings) {
  const lastInGroup = {};
  let shown = null;
  let experimenting = false;

  function showHint(text) {
    byId("hint").textContent = text || settings.offers.hint;
    byId("hint").classList.toggle("urgent", Boolean(text));
  }

  function show() {
    showHint("");
    if (shown === settings.view && experimenting === settings.experimenting) return;
    ({ view: shown, experimenting } = settings);
    const view = settings.offers;
    if (view.group) lastInGroup[view.group] = shown;
    byId("panel").dataset.view = experimenting ? "experiment" : shown;
    for (const tab of all("[data-tab]")) {
      select(tab, tab.dataset.group ? tab.dataset.group === view.group : tab.dataset.tab === shown);
    }
    for (const row of all("[data-members]")) row.hidden = row.dataset.members !== view.group;
    for (const text of all("[data-reading]")) text.hidden = text.dataset.reading !== shown;
    byId("actions").replaceChildren(
      ...view.actions.map((action) =>
        element("button", { className: "button outlined", onclick: () => settings.gesture({ action }) }, action),
      ),
    );
    buttonFor("play").hidden = !view.play;
    setLabel(buttonFor("play"), view.play);
    const canvas = document.querySelector("#current .canvas");
    canvas.classList.toggle("clickable", view.clicks);
    if (view.clicks) canvas.tabIndex = 0;
    else canvas.removeAttribute("tabindex");
    dock(view.key.map((name) => document.querySelector(`[data-param="${name}"]:has(.track)`)).find(Boolean));
    relaxVerdict();
  }

  on("click", "[data-tab]", ({ dataset }) => settings.showView(lastInGroup[dataset.group] ?? dataset.tab));
  settings.addEventListener("change", show);
  settings.addEventListener("hint", ({ detail }) => showHint(detail));
  on("focusin", "[data-param]:has(.track)", dock);
  byId("reading").open = !root.classList.contains("embedded"); // A frame has little room.
  addEventListener("resize", relaxVerdict);
  document.addEventListener("look", relaxVerdict);

  on("click", "[data-note]", (chosen) => {
    for (const tab of all("[data-note]")) {
      select(tab, tab === chosen);
      byId(`note-${tab.dataset.note}`).hidden = tab !== chosen;
    }
    if (chosen.dataset.note === "equations") typeset(byId("equations"));
  });
}

const relaxVerdict = () => byId("verdict").style.removeProperty("--tallest");

// On a phone, one slider stays in sight with the picture.
function dock(chosen) {
  for (const control of all("[data-param]")) control.classList.toggle("docked", control === chosen);
}

function select(tab, selected) {
  tab.ariaSelected = String(selected);
  tab.tabIndex = selected ? 0 : -1;
}
