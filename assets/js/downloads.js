// The Download menu. Pictures are saved by the browser; numbers come from the server.

import { call, explain } from "./api.js";
import { element, onAction, pause } from "./dom.js";

export function startDownloads(settings, plot) {
  async function contents(format) {
    if (format === "png" || format === "svg") return plot.image(format);
    const request = { ...settings.request(), format };
    for (;;) {
      const { text, busy } = await call("download", request);
      if (!busy) return URL.createObjectURL(new Blob([text], { type: "application/octet-stream" }));
      settings.notify("The download starts when the computation is finished.");
      await pause(300);
    }
  }

  onAction("download", async ({ dataset: { format } }) => {
    // Underscores, so that the Python file can be imported too.
    const name = `sinkevo_${settings.spec.slug}_${settings.view}`.replaceAll("-", "_");
    try {
      save(await contents(format), `${name}.${format}`);
    } catch (error) {
      settings.notify(`Nothing was downloaded. ${explain(error)}`);
    }
  });
}

export function save(href, download) {
  element("a", { href, download }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
}
