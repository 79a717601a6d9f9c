// @ts-check
// On paper a picture is light, whole and as wide as the sheet, whatever the screen shows.

import { prefix } from "./api.js";
import { byId } from "./dom.js";

const [PATIENCE_MS, PAUSE_MS] = [3000, 100];

/**
 * A value that was just typed may have no picture at the first asking, so this waits a little for one.
 * @param {object} request
 */
function pictureNow(request) {
  const end = performance.now() + PATIENCE_MS;
  for (;;) {
    const reply = ask(request);
    if (reply.figure || reply.finished !== false || performance.now() > end) return reply;
    const next = performance.now() + PAUSE_MS;
    while (performance.now() < next); // No timer runs before the printing.
  }
}

/**
 * The browser prints as soon as "beforeprint" returns, so this request has to block.
 * @param {object} request
 */
function ask(request) {
  const call = new XMLHttpRequest();
  try {
    call.open("POST", `${prefix}_api/picture`, false);
    call.setRequestHeader("Content-Type", "application/json");
    call.send(JSON.stringify(request));
    return JSON.parse(call.responseText);
  } catch {
    return {};
  }
}

/**
 * @param {import("./settings.js").Settings} settings
 * @param {import("./stage.js").Stage} stage
 * @param {import("./pin.js").Pin} pin
 * @param {import("./address.js").Address} address
 */
export function startPrint(settings, stage, pin, address) {
  addEventListener("beforeprint", () => {
    settings.takeTyping();
    const look = stage.plot.paperLook();
    const { figure, verdict, state } = pictureNow({ ...settings.request(), under: stage.under(), look });
    if (figure) {
      settings.confirm(state); // What was just typed may declare new parameters.
      stage.showNow(figure, verdict);
    }
    // Failing that, the picture on screen is printed, shrunk to fit.
    stage.plot.fitPaper();
    if (pin.state && !pin.overlaid) {
      const pinned = pictureNow({ ...pin.request(), look }).figure;
      if (pinned) pin.plot.drawNow(pinned);
      pin.plot.fitPaper();
    }
    const shown = figure ? state : stage.shown;
    if (!shown) return;
    /** @param {string} name */
    const line = (name) => `${settings.spec.parameters[name].meaning}: ${String(shown.texts[name]).slice(0, 400)}`;
    /** @type {HTMLElement} */ (byId("printed-values")).textContent = shown.used.map(line).join(" · ");
    /** @type {HTMLElement} */ (byId("printed-link")).textContent = address.link({ present: false, embed: false }, shown);
  });
  addEventListener("afterprint", () => {
    stage.refresh();
    pin.set(pin.state);
  });
}
