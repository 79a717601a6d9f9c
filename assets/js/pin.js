// Pin keeps the present settings beside the live picture, or on its axes, each labelled with what differs.

import { explain, lost } from "./api.js";
import { buttonFor, byId, element, onAction, setLabel } from "./dom.js";
import { withExperimentOf } from "./experiments/names.js";
import { Plot } from "./plot.js";
import { Pump } from "./pump.js";
import { onLookChange } from "./stage.js";

const MOST_NAMED = 3;
const AXES = "pin.axes";

export class Pin extends EventTarget {
  state = null;
  #box = byId("pinned");
  #asked = "";
  #sentence = "";
  #together = false; // Whether curves are to share their axes, where they can.

  constructor(settings, stage) {
    super();
    Object.assign(this, { settings, stage });
    this.plot = new Plot(this.#box.querySelector(".canvas"), settings.detail);
    this.pump = new Pump({
      reply: ({ figure, verdict }) => figure && this.#draw(figure, verdict),
      fail: (error) => this.#say(explain(error), true),
    });
    onAction("pin", async () => {
      if (this.state) this.set(null);
      else await settings.agreed().then((state) => this.set(state, settings.experimenting ? `${AXES}=same` : ""), (error) => settings.hint(`Nothing was pinned. ${lost(error)}`));
    });
    settings.addEventListener("change", () => this.#refresh());
    onLookChange(this.plot, () => this.#refresh());
    stage.addEventListener("pace", () => this.#refresh());
    stage.addEventListener("shown", () => {
      this.#arrange();
      this.#refresh();
      this.#caption();
    });
    stage.under = () => (this.state && this.#together ? this.request() : undefined);
    onAction("overlay", () => this.set(this.state, this.#together ? "" : `${AXES}=same`));
  }

  /** Whether the pinned curves lie on the live picture. */
  get overlaid() {
    return this.#together && this.#canOverlay();
  }

  /** A link's `query` says whether the axes are shared. Without one that stays as it was. */
  set(state, query) {
    const before = JSON.stringify(this.stage.under());
    this.state = state;
    if (query !== undefined) this.#together = new URLSearchParams(query).get(AXES) === "same";
    this.#arrange();
    if (JSON.stringify(this.stage.under()) !== before) this.stage.refresh(this.stage.stopped);
    buttonFor("pin").ariaPressed = String(Boolean(state));
    setLabel(buttonFor("pin"), state ? "Unpin" : "Pin");
    this.#asked = "";
    this.pump.stop();
    this.#say("", true);
    this.#refresh();
    this.dispatchEvent(new Event("change"));
  }

  request() {
    return { ...this.settings.request(), preset: this.state.preset, values: withExperimentOf(this.state.changed, this.settings.values) };
  }

  /** Add the keys that restore this to a link's query. */
  write(query) {
    if (this.state) query.set("pin", this.state.link.query);
    if (this.state && this.#together) query.set(AXES, "same");
  }

  /** The parameters in which a state differs from the pinned one. */
  differences(now) {
    const differs = (name) => JSON.stringify(this.state.values[name]) !== JSON.stringify(now.values[name]);
    return now.used.filter((name) => name in this.state.texts && differs(name)); // A typed model may lack some.
  }

  #canOverlay() {
    return Boolean(this.state && this.stage.plot.graph.layout?.meta.overlay);
  }

  #arrange() {
    this.#box.hidden = !this.state || this.overlaid;
    this.#box.parentElement.classList.toggle("comparing", !this.#box.hidden);
    this.#box.parentElement.classList.toggle("overlaid", this.overlaid);
    buttonFor("overlay").hidden = !this.#canOverlay();
    buttonFor("overlay").ariaPressed = String(this.overlaid);
  }

  #refresh() {
    if (this.#box.hidden) return;
    const request = { ...this.request(), look: this.plot.look(), stopped: this.stage.stopped };
    if (JSON.stringify(request) === this.#asked) return;
    this.#asked = JSON.stringify(request);
    this.pump.want(request);
  }

  #draw(figure, verdict) {
    this.plot.draw(figure, (error) => this.#say(verdict.sentence.map(([text]) => text).join(""), Boolean(error)));
  }

  #say(sentence, stale) {
    this.#sentence = sentence;
    this.#box.classList.toggle("stale", stale);
    this.plot.canvas.ariaLabel = `Pinned picture. ${sentence}`;
    this.#caption();
  }

  #caption() {
    if (!this.state) return;
    const now = this.settings.state;
    const names = this.differences(now);
    const describe = ({ texts }) => {
      const named = names.slice(0, MOST_NAMED).map((name) => `${this.settings.spec.parameters[name].meaning} ${brief(texts[name])}`);
      return named.join(", ") + (names.length > MOST_NAMED ? ` and ${names.length - MOST_NAMED} more` : "");
    };
    const write = (box, title, text, more) =>
      box.querySelector(".caption").replaceChildren(element("strong", {}, title), ` ${text}`, element("small", { title: more }, more));
    write(this.#box, "Pinned", describe(this.state), this.#sentence);
    write(byId("current"), "Now", describe(now), !names.length ? "Move a slider to compare." : this.overlaid ? `Pinned, dotted: ${describe(this.state)}` : "");
  }
}

const brief = (text) => (text.length > 24 ? `${text.slice(0, 23)}…` : text);
