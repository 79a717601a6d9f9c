// @ts-check
// Shows one of an exported lesson's pictures, in the layout that suits the room, scaled to fit it.

import { find } from "../lessons/text.js";
import { Plot } from "../plot.js";
import { showVerdict } from "../stage.js";
import { isDark } from "../theme.js";
import { Playback } from "../watch/playback.js";
import { packedPicture } from "./packed.js";

const NARROW = 560;

/** The panel's data-state is as on the site. The event "settled" carries the verdict. */
export class Screen extends EventTarget {
  #room = find(".fitting");
  #panel = find("#panel");
  plot = new Plot(find(".canvas"), { on: false, panel: "" });
  #playback = new Playback(this.plot);
  /** @type {{index: number, view: string} | null} */
  #wanted = null;
  #look = "";
  #turn = 0;

  constructor() {
    super();
    const refresh = () => (this.#fit(), this.#wanted && this.#look !== this.#lookNow() && this.#draw(this.#wanted));
    new ResizeObserver(refresh).observe(this.#room);
    document.addEventListener("look", refresh);
  }

  /** @param {number} index @param {string} view @param {boolean} afresh Whether a film starts from its beginning. */
  show(index, view, afresh) {
    this.#playback.rewind ||= afresh || this.#playback.scene.ended;
    return this.#draw((this.#wanted = { index, view }));
  }

  get #narrow() {
    return this.#panel.clientWidth < NARROW;
  }

  #lookNow() {
    return `${this.#narrow} ${isDark()}`;
  }

  /** @param {{index: number, view: string}} wanted */
  async #draw({ index, view }) {
    const turn = ++this.#turn;
    this.#look = this.#lookNow();
    this.#setState("busy");
    const { wide, narrow, verdict, error } = await packedPicture(index, isDark()).catch(() => /** @type {any} */ ({ error: "This part of the file is damaged." }));
    if (turn !== this.#turn) return;
    this.#panel.dataset.view = view;
    if (error || view !== "watch") this.#playback.scene.play(false);
    if (error) return this.#setState("error", `No picture at these values. ${error}`);
    const figure = this.#narrow ? narrow : wide;
    this.plot.draw(figure, (/** @type {unknown} */ fault) => {
      if (fault) return this.#setState("error", "The picture could not be drawn. Reload the page.");
      this.#room.classList.toggle("whole", figure === narrow);
      for (const side of ["width", "height"]) this.#room.style.setProperty(`--${side}`, figure.layout[side]);
      this.#fit();
      this.#playback.load();
      showVerdict(verdict);
      if (turn !== this.#turn) return;
      this.#playback.rewind = false;
      this.#setState("ready");
      this.dispatchEvent(new CustomEvent("settled", { detail: verdict }));
    });
  }

  #fit() {
    const { offsetWidth, offsetHeight } = this.plot.canvas;
    this.#room.style.setProperty("--scale", String(Math.min(this.#room.clientWidth / offsetWidth, this.#room.clientHeight / offsetHeight)));
  }

  /** @param {string} state */
  #setState(state, problem = "") {
    this.#panel.dataset.state = state;
    find("#verdict").ariaBusy = String(state === "busy");
    Object.assign(find("#status"), { hidden: !problem, textContent: problem });
  }
}
