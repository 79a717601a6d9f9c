// @ts-check
// The home page's scene. Its film comes with the page, so it needs neither Plotly nor a request.

import { buttonFor, onAction, prefersStillness, setLabel } from "../dom.js";
import { Film } from "./film.js";
import { Scene } from "./scene.js";

const [FILLING, SETTLED] = [0.05, 0.6]; // Shares of the run: where it opens, and where the loop returns to.

export function startHomeScene() {
  const box = /** @type {HTMLElement} */ (document.querySelector("[data-film]"));
  const film = new Film(JSON.parse(String(box.dataset.film)));
  const scene = new Scene(box);
  const button = /** @type {HTMLElement} */ (buttonFor("watch-play"));
  let [wanted, seen] = [!prefersStillness(), true];

  function update() {
    if (scene.ended) scene.seek(SETTLED * film.end);
    if (scene.playing !== (wanted && seen)) scene.play(wanted && seen);
    button.ariaPressed = String(wanted);
    setLabel(button, wanted ? "Pause" : "Play");
  }

  scene.load(film, (wanted ? FILLING : SETTLED) * film.end);
  scene.addEventListener("state", update);
  new IntersectionObserver((entries) => {
    seen = entries[entries.length - 1].isIntersecting;
    update();
  }).observe(box);
  matchMedia("(prefers-reduced-motion: reduce)").addEventListener("change", ({ matches }) => {
    wanted &&= !matches;
    update();
  });
  onAction("watch-play", () => {
    wanted = !wanted;
    update();
  });
}
