// @ts-check
// Puts an exported lesson together. sinkevo/web/export/ joins this and all that it imports into the file.

import { root } from "../dom.js";
import { Player } from "../lessons/player.js";
import { find, make } from "../lessons/text.js";
import { preference } from "../memory.js";
import { startPresent } from "../present.js";
import { startTerms } from "../terms.js";
import { startTheme } from "../theme.js";
import { startTracks } from "../tracks.js";
import { FileSource } from "./file-source.js";
import { packedText } from "./packed.js";
import { Screen } from "./screen.js";

async function start() {
  root.dataset.theme = new URLSearchParams(location.search).get("theme") ?? preference("theme") ?? "";
  startTheme();
  const contents = JSON.parse(await packedText("contents"));
  document.head.append(make("script", {}, await packedText("plotly")));
  startTerms(contents.terms);
  const screen = new Screen();
  startTracks(screen.plot);
  const source = new FileSource(contents, screen);
  const player = new Player(source);
  startPresent(player);
  const pictured = await player.resume();
  if (find("#coach").hidden) player.move(1);
  else if (!pictured) await source.restore();
  find("#loading").remove();
}

start().catch((error) => {
  const old = !("DecompressionStream" in window);
  find("#loading").replaceChildren(make("p", {}, old ? "This lesson needs a browser from 2023 or later." : "This file is damaged. Download it again."));
  throw error;
});
