// Pin keeps the present settings beside the live picture, each labelled with what differs.

import { explain, lost } from "./api.js";
import { buttonFor, byId, element, onAction, setLabel } from "./dom.js";
import { Plot } from "./plot.js";
import { Pump } from "./pump.js";
import { onLookChange } from "./stage.js";

const MOST_NAMED = 3;

export class Pin extends EventTarget {
  state = null;
  #box = byId("pinned");
  #asked = "";
  #sentence = "";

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
      else await settings.agreed().then((state) => this.set(state), (error) => settings.hint(`Nothing was pinned. ${lost(error)}`));
    });
    settings.addEventListener("change", () => this.#refresh());
    onLookChange(this.plot, () => this.#refresh());
    stage.addEventListener("pace", () => this.#refresh());
    stage.addEventListener("shown", () => this.#caption());
  }

  set(state) {
    this.state = state;
    this.#box.hidden = !state;
    this.#box.parentElement.classList.toggle("comparing", Boolean(state));
    buttonFor("pin").ariaPressed = String(Boolean(state));
    setLabel(buttonFor("pin"), state ? "Unpin" : "Pin");
    this.#asked = "";
    this.pump.stop();
    this.#say("", true);
    this.#refresh();
    this.dispatchEvent(new Event("change"));
  }

  request() {
    return { ...this.settings.request(), preset: this.state.preset, values: this.state.changed };
  }

  #refresh() {
    if (!this.state) return;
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
    const differs = (name) => JSON.stringify(this.state.values[name]) !== JSON.stringify(now.values[name]);
    const names = now.used.filter((name) => name in this.state.texts && differs(name)); // A typed model may lack some.
    const describe = ({ texts }) => {
      const named = names.slice(0, MOST_NAMED).map((name) => `${this.settings.spec.parameters[name].meaning} ${brief(texts[name])}`);
      return named.join(", ") + (names.length > MOST_NAMED ? ` and ${names.length - MOST_NAMED} more` : "");
    };
    const write = (box, title, text, more) =>
      box.querySelector(".caption").replaceChildren(element("strong", {}, title), ` ${text}`, element("small", { title: more }, more));
    write(this.#box, "Pinned", describe(this.state), this.#sentence);
    write(byId("current"), "Now", describe(now), names.length ? "" : "Move a slider to compare.");
  }
}

const brief = (text) => (text.length > 24 ? `${text.slice(0, 23)}…` : text);
