// The Download menu. Each file is of what the controls say, however far the picture lags.

import { call, lost } from "./api.js";
import { element, onAction, pause } from "./dom.js";
import { sheetOf } from "./experiments/sheet.js";

const REPORT_LOOK = { width: 960, height: 540, dark: false };
const PAIRED_WIDTH = 640;
const LONGEST_VALUE = 40;

export function startDownloads(settings, pin, address) {
  async function finished(route, request) {
    let withdraw;
    try {
      for (let shown = false; ; ) {
        const reply = await call(route, { ...request, shown });
        if (!reply.busy && reply.finished !== false) return reply;
        shown ||= Boolean(reply.figure);
        withdraw = settings.notify("The download starts when the computation is finished.");
        if (reply.busy) await pause(300);
      }
    } finally {
      withdraw?.();
    }
  }

  /** The live picture, after any pinned one that does not lie on its axes. */
  async function figures(request) {
    const pinned = pin.state && pin.request();
    const look = { ...REPORT_LOOK, detail: settings.detail.on, panel: settings.detail.panel };
    const beside = pinned && !pin.overlaid;
    const requests = beside ? [pinned, request] : [{ ...request, under: pinned ?? undefined }];
    if (beside && !look.detail) look.width = PAIRED_WIDTH;
    const made = [];
    for (const one of requests) made.push((await finished("picture", { ...one, look })).figure);
    return made;
  }

  function caption(state) {
    const { title, parameters } = settings.spec;
    const value = (text) => (text.length > LONGEST_VALUE || text.includes("\n") ? "one's own" : text);
    const listed = (names, { texts }) => names.map((name) => `${parameters[name].meaning}: ${value(texts[name])}`).join("; ");
    const varied = Object.values(state.experiment.shown ?? {});
    const changed = state.used.filter((name) => name in state.changed && !varied.includes(name));
    const preset = document.querySelector(`#preset [value="${state.preset}"]`).textContent;
    const lines = [`${title} (sinkevo), from “${preset}”. ${changed.length ? `Changed: ${listed(changed, state)}.` : "Nothing was changed."}`];
    if (pin.state) lines.push(`Pinned, ${pin.overlaid ? "dotted" : "on the left"}: ${listed(pin.differences(state), pin.state) || "the same"}.`);
    return [...lines, address.link({ present: false, embed: false }, state)];
  }

  async function contents(format, state) {
    const request = { ...settings.request(), preset: state.preset, view: state.view, values: state.changed };
    if (format === "png" || format === "svg") {
      const words = caption(state); // Before the wait, during which the pin may change.
      return sheetOf(await figures(request), words, format);
    }
    const { text } = await finished("download", { ...request, format });
    return URL.createObjectURL(new Blob([text], { type: "application/octet-stream" }));
  }

  let withdrawFailure;
  onAction("download", async ({ dataset: { format } }) => {
    withdrawFailure?.();
    try {
      const state = await settings.agreed();
      // Underscores, so that the Python file can be imported too.
      const name = `sinkevo_${settings.spec.slug}_${state.view}${settings.experimenting ? "_experiment" : ""}`.replaceAll("-", "_");
      save(await contents(format, state), `${name}.${format}`);
    } catch (error) {
      withdrawFailure = settings.notify(`Nothing was downloaded. ${lost(error)}`);
    }
  });
}

export function save(href, download) {
  element("a", { href, download }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
}
