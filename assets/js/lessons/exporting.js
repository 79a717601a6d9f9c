// @ts-check
// The dialog that saves a lesson as one file for a course site. sinkevo/web/export/routes.py gives its parts.

import { call, lost } from "../api.js";
import { pause } from "../dom.js";
import { button, make, saveText } from "./text.js";

const BUSY_MS = 400;

/**
 * The file's text, and notes on its steps.
 * @param {{name: string, homework: boolean}} lesson @param {AbortSignal} signal @param {(done: number, parts: number) => void} report
 */
async function exported(lesson, signal, report) {
  const [texts, notes] = /** @type {string[][]} */ ([[], []]);
  for (let parts = 1; texts.length < parts; ) {
    signal.throwIfAborted();
    const reply = await call("lesson/export", { ...lesson, part: texts.length }, signal);
    if (reply.busy) await pause(BUSY_MS);
    if (!reply.text) continue;
    notes.push(...reply.notes);
    report(texts.push(reply.text), (parts = reply.parts));
  }
  return { text: texts.join(""), notes };
}

/** @param {import("./desk.js").Read} read @param {number} most The pictures that the site will compute for one file. */
export function saveForCourse({ lesson, full }, most) {
  const bare = make("input", { type: "checkbox", id: "export-homework" });
  const progress = make("progress", { hidden: true, "aria-label": "Work done" });
  const status = make("div", { id: "export-status", role: "status", class: "stack" });
  const closed = new AbortController();

  async function save() {
    saving.disabled = bare.disabled = true;
    Object.assign(progress, { hidden: false, value: 0 });
    status.replaceChildren(make("p", {}, "Computing its pictures. This can take a few minutes. Close stops it."));
    try {
      const { text, notes } = await exported({ name: full.name, homework: bare.checked }, closed.signal, (value, max) => Object.assign(progress, { max, value }));
      const file = saveText(text, `${lesson.title}${bare.checked ? " without answers" : ""}`, "html");
      const caution = notes.length > 0 && make("div", { class: "caution" }, "Some steps will not work as they do here:", make("ul", {}, ...notes.map((note) => make("li", {}, note))));
      status.replaceChildren(make("p", {}, `Saved as ${file} (${(text.length / 1e6).toFixed(1)} MB). Upload it, and open it once as a student would.`), caution || "");
    } catch (error) {
      status.replaceChildren(make("p", { class: "caution" }, `Nothing was saved. ${lost(error)}`));
    }
    saving.disabled = bare.disabled = false;
    progress.hidden = true;
  }

  const saving = button("Save the file", save, "primary");
  const dialog = make(
    "dialog",
    { id: "export", "aria-labelledby": "export-title", onclose: () => (closed.abort(), dialog.remove()) },
    make("div", { class: "dialog-top" }, make("h2", { id: "export-title" }, `Save “${lesson.title}” for a course site`), button("Close", () => dialog.close(), "")),
    make(
      "div",
      { class: "stack" },
      make("p", {}, `You get one HTML file that needs no server. Each step keeps the slider that it is about, and students hand in as they do here. This site computes up to ${most.toLocaleString("en")} pictures for a file, enough for some 20 steps.`),
      make("label", {}, bare, " Homework: leave the answers out"),
      make("div", { class: "row" }, saving, progress),
      status,
    ),
  );
  document.body.append(dialog);
  dialog.showModal();
}
