// @ts-check
// Open and Save of a typed model. The server reads and writes the file: see sinkevo/engine/model_files.py.

import { call, lost } from "../api.js";
import { element, onAction } from "../dom.js";
import { save } from "../downloads.js";

const MOST_BYTES = 2 ** 16; // As on the server.

/** @param {any} settings @param {{ text: () => string, put: (text: string) => void }} editor */
export function startFiles(settings, editor) {
  /** What was said of the last file. @type {(() => void)[]} */
  let said = [];
  /** @param {string[]} notes */
  function say(...notes) {
    said.forEach((withdraw) => withdraw());
    said = notes.map((note) => settings.notify(note));
  }

  /** @param {File} file */
  async function open(file) {
    try {
      const { text, view, values, notes } = await call("model/read", {}, undefined, file.slice(0, MOST_BYTES));
      settings.takeTyping();
      if (view) settings.restore({ preset: settings.preset, view, values });
      else editor.put(text);
      say(...notes);
    } catch (error) {
      say(`The model was not changed. ${lost(error)}`);
    }
  }

  onAction("model-open", () => {
    const chooser = element("input", { type: "file", accept: ".txt,.ode,.r,.R,text/plain" });
    chooser.addEventListener("change", () => open(chooser.files[0]));
    chooser.click();
  });
  onAction("model-save", async () => {
    settings.takeTyping();
    let text = editor.text();
    try {
      ({ text } = await call("model/write", settings.request()));
      say();
    } catch (error) {
      say(`The text was saved as it stands, without the sliders. ${lost(error)}`);
    }
    save(URL.createObjectURL(new Blob([text], { type: "text/plain" })), "model.txt");
  });
}
