// The tabs above the picture, the buttons and hint of the open view, and the tabs of the notes.

import { all, buttonFor, byId, element, on, root, setLabel } from "./dom.js";
import { typeset } from "./equations.js";

export function startViews(settings) {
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
    byId("panel").dataset.view = experimenting ? "experiment" : shown;
    markTabs(shown);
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
    relaxVerdict();
  }

  on("click", "[data-tab]", (tab) => {
    settings.showView(tab.dataset.tab);
    tab.closest(".menu")?.firstElementChild.focus();
  });
  settings.addEventListener("change", show);
  settings.addEventListener("hint", ({ detail }) => showHint(detail));
  byId("reading").open = !root.classList.contains("embedded") && innerWidth > 760; // A frame or a phone has little room.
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

function markTabs(view) {
  const tabs = all("[role=tab][data-tab]");
  for (const tab of tabs) select(tab, tab.dataset.tab === view);
  if (tabs.every((tab) => tab.tabIndex < 0)) tabs[0].tabIndex = 0;
  for (const menu of all(".stage-bar .tabs .menu")) {
    const [label, items] = [menu.querySelector(".label"), all("[data-tab]", menu)];
    const open = items.find((item) => item.dataset.tab === view);
    for (const item of items) item.ariaCurrent = String(item === open);
    label.textContent = open?.textContent ?? label.dataset.label;
    menu.classList.toggle("selected", Boolean(open));
  }
}

function select(tab, selected) {
  tab.ariaSelected = String(selected);
  tab.tabIndex = selected ? 0 : -1;
}
