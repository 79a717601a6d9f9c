// One Plotly picture: draws the newest figure, and converts between pixels and data.

import { byId, element, loadScript, root } from "./dom.js";
import { isDark } from "./theme.js";

const NARROW = 600; // As in plots/theme.py.
const PHONE = 760; // As in scenario.css.
const ROOMY = 740; // Below this, a picture beside another shows its main panels only.
const CRAMPED = 420; // Below this, projector type would be cut.
const SETTINGS = {
  displayModeBar: false,
  showSendToCloud: false,
  showTips: false,
  showAxisDragHandles: false,
  typesetMath: false,
  doubleClick: false,
};

export const PAPER_LOOK = { width: 700, height: 470, detail: true, dark: false };

let loading = null;

/** Plotly, fetched on first use. After a failure the next use tries again. */
function plotly() {
  loading ??= Promise.all([
    window.Plotly ?? loadScript(byId("plotly").href, { retried: true }),
    // Plotly measures text once, so the font must be there first.
    document.fonts.load("13px Inter").catch(() => {}),
  ]).then(
    () => window.Plotly,
    () => {
      loading = null;
      throw new Error("Plotly did not arrive.");
    },
  );
  return loading;
}

/** A figure from the server as a data URL. */
export async function imageOf({ data, layout }, format) {
  const { width, height } = layout;
  return (await plotly()).toImage({ data, layout, config: SETTINGS }, { format, width, height, scale: format === "png" ? 2 : 1 });
}

export class Plot extends EventTarget {
  graph = element("div", { className: "graph" });
  overlay = document.createElementNS("http://www.w3.org/2000/svg", "svg");
  #next = null;
  #drawing = false;
  #listening = false;

  constructor(canvas, detail) {
    super();
    this.canvas = canvas;
    this.detail = detail;
    document.addEventListener("revealed", () => plotly().catch(() => {})); // Running it takes a phone seconds.
    // A finger scrolls the page. Plotly would take it for a zoom, which changes the settings.
    canvas.addEventListener("touchstart", (event) => event.stopPropagation(), { capture: true, passive: true });
    this.overlay.classList.add("overlay");
    canvas.append(this.graph, this.overlay);
    canvas.setAttribute("role", "img");
  }

  /** Paper shows every panel, unless a lesson is asking: another one may hold the answer. */
  paperLook() {
    const { on, panel } = this.detail;
    return root.classList.contains("asking") ? { ...PAPER_LOOK, detail: on && !panel, panel } : PAPER_LOOK;
  }

  /** What the server needs to know to lay a picture out here. */
  look() {
    if (matchMedia("print").matches) return this.paperLook();
    const width = this.canvas.clientWidth;
    const phone = innerWidth <= PHONE;
    const large = root.classList.contains("presenting") && !phone;
    const brief = Boolean(this.canvas.closest(".comparing")) && (large || width < ROOMY);
    const { on, panel } = this.detail;
    const detail = on && !brief && !panel;
    const height = width < NARROW && (phone || (detail && !large)) ? null : this.canvas.clientHeight;
    return { width, height, large: large && width >= CRAMPED, detail, panel, dark: isDark() };
  }

  /** Draw on the next frame, unless a newer figure has come by then. Calls `done(error)` after. */
  draw(figure, done) {
    this.#next = { figure, done };
    if (!this.#drawing) this.#drain();
  }

  async #drain() {
    this.#drawing = true;
    while (this.#next) {
      // A pause lets input, and the next request, go first.
      await plotly().catch(() => {});
      await new Promise((go) => (document.hidden ? setTimeout(go) : requestAnimationFrame(() => setTimeout(go))));
      const { figure, done } = this.#next;
      this.#next = null;
      await this.#paint(figure).then(() => done(), done);
    }
    this.#drawing = false;
  }

  async #paint({ data, layout }) {
    this.canvas.style.minHeight = this.look().height === null ? `${layout.height}px` : "";
    await (await plotly()).react(this.graph, data, layout, SETTINGS);
    if (!this.#listening) {
      this.#listening = true;
      this.graph.on("plotly_relayout", (detail) => this.dispatchEvent(new CustomEvent("relayout", { detail })));
    }
    this.dispatchEvent(new Event("drawn"));
  }

  /** Draw before returning, as printing needs. */
  drawNow({ data, layout }) {
    window.Plotly?.react(this.graph, data, layout, SETTINGS);
  }

  fitPaper() {
    this.graph.style.setProperty("--paper-zoom", Math.min(1, PAPER_LOOK.width / (this.graph.layout?.width ?? 1)));
  }

  /** Each panel's name, tracks and axes. */
  panels() {
    return panelsOf(this.graph.layout);
  }

  /** The panel and data point under a pixel of the canvas, if any. */
  pointAt(left, top) {
    const panel = this.panels().find(({ x, y }) => x.holds(left) && y.holds(top));
    return panel && { panel: panel.name, x: panel.x.value(left), y: panel.y.value(top) };
  }

  /** Add a shape to the layer above the picture. */
  mark(tag, attributes) {
    const shape = document.createElementNS(this.overlay.namespaceURI, tag);
    for (const [name, value] of Object.entries(attributes)) shape.setAttribute(name, value);
    this.overlay.append(shape);
    return shape;
  }
}

export function panelsOf(layout) {
  return (layout?.meta.panels ?? []).map((panel) => ({
    ...panel,
    x: axis(layout[`xaxis${panel.axes}`], (t) => t * layout.width),
    y: axis(layout[`yaxis${panel.axes}`], (t) => (1 - t) * layout.height),
  }));
}

function axis({ type, range: [low, high], domain }, toPixel) {
  const [start, end] = domain.map(toPixel);
  const [scale, unscale] = type === "log" ? [Math.log10, (v) => 10 ** v] : [Number, Number];
  return {
    start,
    end,
    range: [low, high].map(unscale),
    holds: (pixel) => Math.min(start, end) - 0.5 <= pixel && pixel <= Math.max(start, end) + 0.5,
    pixel: (value) => start + ((scale(value) - low) / (high - low)) * (end - start),
    value: (pixel) => unscale(low + Math.min(Math.max((pixel - start) / (end - start), 0), 1) * (high - low)),
  };
}
