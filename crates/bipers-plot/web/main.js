// Ties the controls to the explorer.

/** @import { Panel } from "./data.js" */
/** @import { Line } from "./line.js" */
import { element, settings, unpack } from "./data.js";
import { Explorer } from "./explorer.js";
import { listen } from "./gestures.js";
import { lineAt } from "./line.js";
import { saveBarcode, saveImage } from "./save.js";
import { percent } from "./text.js";

/** @param {Panel[]} panels */
function start(panels) {
  const [angle, offset, length, intervals, heat] = [
    "angle",
    "offset",
    "length",
    "intervals",
    "hilbert",
  ].map((id) => element(id, HTMLInputElement));
  /** @type {(id: string, text: string) => void} */
  const say = (id, text) => {
    element(id, HTMLElement).textContent = text;
  };
  const typed = () => lineAt(angle.valueAsNumber, offset.valueAsNumber);
  /** @type {Line | null} The line that the two fields stand for. */
  let written = null;

  const first = panels.find(({ count }) => count > 0) ?? panels[0];
  const explorer = new Explorer(first, () => {
    const { line, panel, plane, barcode, filters } = explorer;
    if (line !== written) [angle.value, offset.value] = [`${line.angle}`, `${line.offset}`];
    written = line;
    tabs.forEach((tab, index) => {
      tab.ariaPressed = `${panels[index] === panel}`;
    });
    const whole = explorer.bars.every(({ multiplicity }) => multiplicity > 0);
    element("save-barcode", HTMLButtonElement).disabled = !whole;
    say("least", percent(filters.minLength));
    say("plane-note", plane.note);
    say("barcode-note", barcode.note);
    say("status", "");
  });

  const tabs = panels.map((panel) => {
    const tab = document.createElement("button");
    tab.textContent = `Degree ${panel.degree}`;
    tab.hidden = panel.degree === null;
    tab.addEventListener("click", () => explorer.setPanel(panel));
    return tab;
  });
  element("degrees", HTMLElement).append(...tabs);

  for (const field of [angle, offset]) {
    field.addEventListener("input", () => {
      written = typed() ?? written;
      explorer.setLine(written);
    });
    // A field that is left holding no line goes back to the one that is drawn.
    field.addEventListener("blur", () => {
      if (!typed()) written = null;
      explorer.mark({});
    });
  }
  // Most intervals are short, so the slider is finer there.
  length.valueAsNumber = Math.sqrt(settings.minLength) * 100;
  length.addEventListener("input", () => {
    explorer.filter({ minLength: Number(((length.valueAsNumber / 100) ** 2).toPrecision(2)) });
  });
  [intervals.checked, heat.checked] = [settings.intervals, settings.hilbert];
  intervals.addEventListener("change", () => explorer.filter({ intervals: intervals.checked }));
  heat.addEventListener("change", () => explorer.filter({ hilbert: heat.checked }));
  const actions = {
    "zoom-in": () => explorer.zoom(1.5),
    "zoom-out": () => explorer.zoom(1 / 1.5),
    reset: () => explorer.reset(),
    "save-barcode": () => saveBarcode(explorer),
    "save-image": () => saveImage(explorer),
  };
  for (const [id, action] of Object.entries(actions)) {
    element(id, HTMLButtonElement).addEventListener("click", action);
  }

  const [x, y] = settings.axes;
  explorer.screen.canvas.ariaLabel = `The diagram, with ${x.label} across and ${y.label} upwards`;
  listen(explorer);
  const resized = new ResizeObserver(() => explorer.mark({}));
  resized.observe(explorer.screen.canvas);
  resized.observe(explorer.barcode.canvas);
}

try {
  start(await Promise.all(settings.panels.map(unpack)));
} catch (error) {
  element("status", HTMLElement).textContent = `The diagram could not be opened: ${error}`;
  throw error;
}
