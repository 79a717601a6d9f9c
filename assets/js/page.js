// Puts a scenario's page together. `spec` is made by sinkevo/web/shell.py.

import { Address } from "./address.js";
import { Controls } from "./controls.js";
import { all, byId, element, on, onAction } from "./dom.js";
import { startDownloads } from "./downloads.js";
import { startDrags } from "./drag.js";
import { startBar } from "./experiments/bar.js";
import { startChooser } from "./experiments/chooser.js";
import { startGestures } from "./gestures.js";
import { handedTo } from "./handover.js";
import { LiveSource } from "./lessons/live-source.js";
import { Player } from "./lessons/player.js";
import { leftOut, recall, remember } from "./memory.js";
import { startPanelButtons } from "./panel-buttons.js";
import { Pin } from "./pin.js";
import { startPresent } from "./present.js";
import { startPrint } from "./print.js";
import { Settings } from "./settings.js";
import { startShare } from "./share.js";
import { Stage } from "./stage.js";
import { startTracks } from "./tracks.js";
import { startViews } from "./views.js";
import { startWatch } from "./watch/controls.js";

export async function start(spec) {
  const query = location.search;
  const settings = new Settings(spec);
  startNotices(settings);
  startViews(settings);
  on("focusout", "[data-param] input", (box) => settings.takeTyping(box));
  const controls = new Controls(settings);
  const stage = new Stage(settings, controls);
  startPanelButtons(settings, stage.plot);
  const pin = new Pin(settings, stage);
  const address = new Address(stage, pin, settings.detail);
  address.followHistory(settings);
  startGestures(settings, stage.plot);
  startTracks(stage.plot);
  if (spec.views.watch) startWatch(settings, stage);
  startChooser(settings, stage);
  startBar(settings);
  startDrags(controls);
  const player = new Player(new LiveSource(settings, stage, pin));
  startPresent(player);
  startShare(settings, address);
  startPrint(settings, stage, pin, address);
  startDownloads(settings, pin, address);
  onAction("edit-equations", async () => (await import("./typed/edit-link.js")).editEquations(settings));

  const work = ["model", "table"].find((name) => name in spec.parameters);
  const keeper = work && new (await import("./keeping/keeper.js")).Keeper(settings, work);
  if (spec.parameters.table?.kind === "table") new (await import("./table-editor.js")).TableEditor("table", settings, controls, keeper);
  if (spec.parameters.table?.kind === "counts") new (await import("./census/counts.js")).CountsControl("table", settings, controls);
  const editor = spec.parameters.model && new (await import("./typed/editor.js")).ModelEditor(settings, controls, keeper);
  stage.addEventListener("shown", ({ detail }) => remember("shown", leftOut(detail)));
  pin.addEventListener("change", () => remember("pinned", leftOut(pin.state)));

  const pinned = new URLSearchParams(query).get("pin");
  const opened = player.resume().then((resumed) => resumed || settings.open(query, recall("shown") ?? handedTo(spec.slug)));
  const [pinnedState] = await Promise.all([pinned && settings.read(pinned, recall("pinned")), opened]);
  editor?.restore(query);
  keeper?.start();
  if (pinnedState) pin.set(pinnedState, query);
}

function startNotices(settings) {
  const list = byId("notices").querySelector("ul");
  settings.addEventListener("notice", ({ detail: text }) => {
    if (!all("li", list).some((item) => item.textContent === text)) list.append(element("li", {}, text));
    byId("notices").hidden = false;
  });
  settings.addEventListener("withdraw", ({ detail: text }) => {
    all("li", list).find((item) => item.textContent === text)?.remove();
    byId("notices").hidden = !list.childElementCount;
  });
  onAction("dismiss", () => {
    list.replaceChildren();
    byId("notices").hidden = true;
  });
}
