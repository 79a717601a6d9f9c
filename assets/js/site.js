// What every page does: menus, tab rows, the theme and glossary terms.

import { all, byId, on, onAction, until } from "./dom.js";
import { startTerms } from "./terms.js";
import { startTheme } from "./theme.js";

let started = false;

export async function start({ terms, scenario }) {
  if (started) return;
  started = true;
  await until(() => byId("main"));
  for (const prose of all("[data-markup]")) prose.innerHTML = prose.dataset.markup; // Made by the server, from its own files.
  startTheme();
  startMenus();
  startTabKeys();
  startTerms(terms);
  onAction("skip", () => byId("main").focus());
  try {
    if (scenario) await (await import("./page.js")).start(scenario);
    else if (byId("desk")) new (await import("./lessons/desk.js")).Desk();
    else if (document.querySelector("[data-film]")) (await import("./watch/home.js")).startHomeScene();
    else showAnchor();
    if (byId("path")) (await import("./lessons/path.js")).startPath();
  } finally {
    // Until now the page was hidden, so that no control could be used before it was listened to.
    byId("loading").remove();
    document.dispatchEvent(new Event("revealed"));
  }
}

function startMenus() {
  document.addEventListener("click", (event) => {
    for (const menu of all("details.menu[open]")) {
      if (!menu.firstElementChild.contains(event.target)) menu.open = false;
    }
  });
  document.addEventListener("keydown", (event) => {
    const menu = document.querySelector("details.menu[open]");
    if (event.key !== "Escape" || !menu) return;
    menu.open = false;
    menu.firstElementChild.focus();
  });
}

function startTabKeys() {
  on("keydown", "[role=tab]", (tab, event) => {
    const tabs = all("[role=tab]", tab.parentElement);
    const place = tabs.indexOf(tab);
    const to = { ArrowLeft: place - 1, ArrowRight: place + 1, Home: 0, End: -1 }[event.key];
    if (to === undefined) return;
    event.preventDefault();
    const next = tabs.at(to % tabs.length);
    next.focus();
    next.click();
  });
}

// The browser looked for the anchor before Dash had drawn the page.
function showAnchor() {
  byId(location.hash.slice(1))?.scrollIntoView();
}
