// Clicks, taps, zooms and their keyboard equivalent, passed to the view in data units.

const SLOP = 6; // Pixels that a click may wander.
const DIRECTIONS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };

export function startGestures(settings, plot) {
  const { canvas } = plot;
  const view = () => settings.offers;
  // A picture of another view may still be up while the new one is computed.
  const current = () => canvas.dataset.shows === settings.view;

  function click(left, top) {
    if (!view().clicks || !current()) return;
    const point = plot.pointAt(left, top);
    if (point) settings.gesture({ click: point });
    else settings.dispatchEvent(new CustomEvent("hint", { detail: "That is outside the axes: click inside them." }));
  }

  // Plotly covers the page during a press, so the release is heard on the document.
  let [press, presses] = [null, 0];
  // The browser counts presses by when they were made; Plotly would miss a double click when busy.
  canvas.addEventListener("mousedown", (event) => (presses = event.detail), true);
  canvas.addEventListener("pointerdown", (event) => (press = event.button === 0 ? event : null));
  document.addEventListener("pointercancel", () => (press = null));
  document.addEventListener("pointerup", ({ clientX, clientY }) => {
    const box = canvas.getBoundingClientRect();
    if (press && Math.hypot(clientX - press.clientX, clientY - press.clientY) < SLOP) {
      if (presses === 2 && view().zooms && current()) settings.gesture({ zoom: { panel: plot.panels()[0].name } });
      else click(clientX - box.left, clientY - box.top);
    }
    [press, presses] = [null, 0];
  });

  plot.addEventListener("relayout", ({ detail }) => {
    const zoomed = ({ axes }) => ["x", "y"].some((letter) => `${letter}axis${axes}.range[0]` in detail);
    const panel = plot.panels().find(zoomed);
    if (panel && view().zooms && current()) {
      settings.gesture({ zoom: { panel: panel.name, x: panel.x.range, y: panel.y.range } });
    }
  });

  startCrosshair(plot, click);
}

// Arrow keys move a crosshair over the first panel, and Enter clicks there.
function startCrosshair(plot, click) {
  const cross = plot.mark("path", { class: "crosshair", d: "M-12 0H12M0-12V12" });
  let [across, up] = [0.5, 0.5];

  function place() {
    const [panel] = plot.panels();
    if (!panel) return [];
    const at = [panel.x.start + across * (panel.x.end - panel.x.start), panel.y.start + up * (panel.y.end - panel.y.start)];
    cross.setAttribute("transform", `translate(${at})`);
    return at;
  }

  plot.addEventListener("drawn", place);
  plot.canvas.addEventListener("keydown", (event) => {
    const direction = DIRECTIONS[event.key];
    if (direction) {
      const step = event.shiftKey ? 0.1 : 0.02;
      [across, up] = [across, up].map((t, i) => Math.min(Math.max(t + step * direction[i], 0), 1));
      place();
    } else if (event.key === "Enter") click(...place());
    else return;
    event.preventDefault();
  });
}
