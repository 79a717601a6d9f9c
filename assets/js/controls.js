// The sliders, boxes, menus and switches: they edit the settings and show the server's state.

import { all, buttonFor, byId, on, onAction, setLabel, setProps } from "./dom.js";

/** The event "blame" carries the places at fault, or none. */
export class Controls extends EventTarget {
  held = null; // The slider under the pointer, as `{ name, position }`, once it has moved.
  prepare = () => {}; // Hears each state first. A typed model's editor then calls `replace`.
  #known = new Map(); // What each Dash component holds, to tell the user's edits from our own.
  #arrangement = "";
  #atFault = [];

  constructor(settings) {
    super();
    this.settings = settings;
    this.parameters = settings.spec.parameters;
    this.elements = new Map(all("[data-param]").map((control) => [control.dataset.param, control]));

    document.addEventListener("dash-edit", ({ detail }) => this.#edited(detail));
    on("change", "[data-param] select", (menu) => settings.edit(nameOf(menu), menu.value));
    on("click", "[data-param] [role=switch]", (toggle) => {
      toggle.ariaChecked = String(toggle.ariaChecked !== "true");
      settings.edit(nameOf(toggle), toggle.ariaChecked === "true");
    });
    on("change", "#preset", (menu) => settings.open(`preset=${menu.value}`));
    onAction("reset", () => this.reset());
    onAction("more", () => this.#showMore(byId("more-controls").hidden));
    settings.addEventListener("state", () => this.#show());
    // Sliders are drawn late, and without names.
    const labeller = new MutationObserver(() => this.#label());
    for (const track of all(".track")) labeller.observe(track, { childList: true, subtree: true });
  }

  reset() {
    this.settings.reset();
  }

  /** Have these controls from now on, by name. */
  replace(elements) {
    for (const [name, control] of this.elements) if (elements.get(name) !== control) control.remove();
    for (const control of elements.values()) if (!control.isConnected) byId("more-controls").append(control);
    this.elements = elements;
    this.#known.clear();
    this.#arrangement = "";
  }

  /** The values of a parameter's slider. The end of a range borrows those of the swept one. */
  stops(name) {
    const { stops, endOf } = this.parameters[name];
    if (!endOf) return stops;
    return this.parameters[this.settings.state.values[endOf[0]]].stops.filter((stop) => stop !== null);
  }

  /** Set a parameter to one of its slider's stops. */
  slide(name, position) {
    this.#rest(name, position);
    this.#choose(name, position);
  }

  /** The same during a drag: Dash hears nothing of it until `release`. */
  hold(name, position) {
    this.held = { name, position };
    fieldOf(this.elements.get(name)).value = this.#textAt(name, position);
    this.#choose(name, position);
  }

  release() {
    const { held } = this;
    this.held = null;
    if (held) this.#rest(held.name, held.position);
  }

  /** Put `message` beside the control at fault; with no fields, clear it. */
  blame(fields = [], message = "") {
    this.dispatchEvent(new CustomEvent("blame", { detail: fields }));
    this.#atFault = fields.filter((name) => this.elements.has(name));
    const { lastEdited, values } = this.settings;
    const first = [lastEdited, ...Object.keys(values), ...fields].find((name) => this.#atFault.includes(name));
    for (const [name, control] of this.elements) {
      const problem = byId(`problem-${name}`);
      const text = name === first ? message : "";
      if (problem.textContent !== text) problem.textContent = text;
      fieldOf(control)?.setAttribute("aria-invalid", this.#atFault.includes(name));
    }
    if (!first) return false;
    this.#arrange();
    if (this.elements.get(first).parentElement.id === "more-controls") this.#showMore(true);
    return true;
  }

  #textAt(name, position) {
    return String(this.stops(name)[position] ?? "off");
  }

  #rest(name, position) {
    this.#push(name, "slider", position);
    this.#push(name, "box", this.#textAt(name, position));
  }

  #choose(name, position) {
    this.#speak(name, this.#textAt(name, position));
    this.settings.edit(name, this.stops(name)[position]);
  }

  #edited({ param, part, value }) {
    const key = `${param} ${part}`;
    if (!this.#known.has(key) || this.#known.get(key) === value) return;
    this.#known.set(key, value);
    if (part === "slider") this.slide(param, value);
    else this.settings.edit(param, value ?? "");
  }

  #push(param, part, value, more = {}) {
    const key = `${param} ${part}`;
    if (param === this.held?.name || (this.#known.get(key) === value && !("max" in more))) return;
    this.#known.set(key, value);
    const plain = this.elements.get(param).querySelector(`[data-part=${part}]`);
    if (plain) Object.assign(plain, more, { value });
    else setProps({ param, part }, { ...more, value });
  }

  #show() {
    this.prepare(this.settings.state);
    const { preset, values, texts, changed } = this.settings.state;
    byId("preset").value = preset;
    this.blame();
    for (const [name, control] of this.elements) {
      const { kind } = this.parameters[name];
      control.classList.toggle("changed", name in changed);
      if (kind === "choice") control.querySelector("select").value = values[name];
      else if (kind === "switch") control.querySelector("[role=switch]").ariaChecked = String(values[name]);
      else if (kind === "number" || kind === "list") this.#push(name, "box", texts[name]);
      if (control.querySelector(".track")) this.#place(name, values[name]);
    }
    this.#label();
    this.#arrange();
  }

  #place(name, value) {
    const stops = this.stops(name);
    const distance = (stop) => (stop === value ? -1 : typeof stop !== "number" || typeof value !== "number" ? Infinity : Math.abs(stop - value));
    const nearest = stops.reduce((best, stop, i) => (distance(stop) < distance(stops[best]) ? i : best), 0);
    const resized = this.#known.get(`${name} stops`) !== stops.length && this.parameters[name].endOf;
    this.#known.set(`${name} stops`, stops.length);
    this.#push(name, "slider", nearest, resized ? { max: stops.length - 1 } : {});
  }

  #label() {
    for (const [name, control] of this.elements) {
      control.querySelector("[role=slider]")?.setAttribute("aria-label", this.parameters[name].meaning);
      fieldOf(control)?.setAttribute("aria-describedby", `problem-${name}`);
      if (this.settings.state) this.#speak(name, this.settings.state.texts[name]);
    }
  }

  #speak(name, text) {
    this.elements.get(name).querySelector("[role=slider]")?.setAttribute("aria-valuetext", text);
  }

  // Shows the open view's controls, in its order. Nodes are moved, so that Tab follows the eye.
  #arrange() {
    const { key, more } = this.settings.spec.views[this.settings.view];
    const { view, used } = this.settings.state;
    const matters = (name) => view !== this.settings.view || used.includes(name);
    const shown = (name) => this.elements.has(name) && (matters(name) || this.#atFault.includes(name));
    const first = key.filter(shown);
    const rest = [...new Set([...more.filter(shown), ...this.#atFault])].filter((name) => !first.includes(name));
    const arrangement = `${first} / ${rest}`;
    if (arrangement === this.#arrangement) return;
    this.#arrangement = arrangement;
    for (const [name, control] of this.elements) control.hidden = !first.includes(name) && !rest.includes(name);
    this.#fill(byId("key-controls"), first);
    this.#fill(byId("more-controls"), rest);
    buttonFor("more").hidden = !rest.length;
  }

  // The control in use is never moved within its list: that would take its focus away.
  #fill(list, names) {
    const controls = names.map((name) => this.elements.get(name));
    const fixed = controls.findIndex((control) => control.parentElement === list && control.contains(document.activeElement));
    if (fixed < 0) return list.append(...controls);
    controls[fixed].before(...controls.slice(0, fixed));
    controls[fixed].after(...controls.slice(fixed + 1));
  }

  #showMore(open) {
    byId("more-controls").hidden = !open;
    buttonFor("more").ariaExpanded = String(open);
    setLabel(buttonFor("more"), open ? "Fewer parameters" : "More parameters");
  }
}

export const nameOf = (part) => part.closest("[data-param]").dataset.param;
const fieldOf = (control) => control.querySelector(".dash-input-container input, :scope > select, #model-text");
