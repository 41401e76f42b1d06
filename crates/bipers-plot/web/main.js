// Ties the controls to the explorer.

/** @import { Cloud, Panel } from "./data.js" */
/** @import { Line } from "./line.js" */
import { element, settings, unpack, unpackCloud } from "./data.js";
import { Explorer } from "./explorer.js";
import { listen } from "./gestures.js";
import { lineAt } from "./line.js";
import { buttonFor, link } from "./links.js";
import { saveBarcode, saveImage, saveRegions } from "./save.js";
import { percent } from "./text.js";

/** Sets out the summary's sentences, and hides the parts of the page that have nothing to show. */
function arrange() {
  const { sentences, data } = settings;
  const lines = (sentences?.split("\n") ?? []).map((line) => {
    const className = line.startsWith("Degree")
      ? "verdict"
      : line.startsWith(" ")
        ? "feature"
        : "note";
    return Object.assign(document.createElement("p"), { className, textContent: line.trim() });
  });
  element("sentences", HTMLElement).append(...lines);
  const needs = { summary: sentences !== null, data, solid: data?.solid };
  for (const [need, met] of Object.entries(needs)) {
    for (const part of document.querySelectorAll(`.with-${need}`))
      part.toggleAttribute("hidden", !met);
  }
  document.body.classList.toggle("three", data !== null);
}

/** @type {(panels: Panel[], cloud: Cloud | null) => void} */
function start(panels, cloud) {
  const [angle, offset, length, regions, intervals, heat] = [
    "angle",
    "offset",
    "length",
    "regions",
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

  /** @type {Panel | null} The degree whose features are listed. */
  let listed = null;
  const list = element("features", HTMLElement);

  const first =
    panels.findLast(({ features }) => features.some(({ feature }) => !feature?.badge.doubtful)) ??
    panels.find(({ count }) => count > 0) ??
    panels[0];
  const explorer = new Explorer(first, cloud, () => {
    const { line, panel, plane, barcode, filters } = explorer;
    if (panel !== listed)
      list.replaceChildren(...panel.features.map((one) => buttonFor(explorer, one)));
    listed = panel;
    panel.features.forEach((region, index) => {
      list.children[index].ariaPressed = `${region === explorer.pinned}`;
      list.children[index].classList.toggle("lit", region === explorer.lit);
    });
    if (line !== written) [angle.value, offset.value] = [`${line.angle}`, `${line.offset}`];
    written = line;
    tabs.forEach((tab, index) => {
      tab.ariaPressed = `${panels[index] === panel}`;
    });
    const whole = explorer.bars.every(({ multiplicity }) => multiplicity > 0);
    element("save-barcode", HTMLButtonElement).disabled = !whole;
    say("least", percent(filters.minLength));
    say("plane-note", plane.note.trim());
    say("barcode-note", barcode.note);
    say("cloud-note", explorer.cloud?.note ?? "");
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
  regions.checked = settings.regions;
  regions.addEventListener("change", () => explorer.filter({ regions: regions.checked }));
  intervals.addEventListener("change", () => explorer.filter({ intervals: intervals.checked }));
  heat.addEventListener("change", () => explorer.filter({ hilbert: heat.checked }));
  const actions = {
    "zoom-in": () => explorer.zoom(1.5),
    "zoom-out": () => explorer.zoom(1 / 1.5),
    reset: () => explorer.reset(),
    whole: () => explorer.reset(explorer.panel.home),
    "save-regions": () => saveRegions(explorer),
    "save-barcode": () => saveBarcode(explorer),
    "save-image": () => saveImage(explorer),
  };
  for (const [id, action] of Object.entries(actions)) {
    element(id, HTMLButtonElement).addEventListener("click", action);
  }

  const [x, y] = settings.axes;
  explorer.screen.canvas.ariaLabel = `The diagram, with ${x.label} across and ${y.label} upwards`;
  listen(explorer);
  link(explorer);
  const resized = new ResizeObserver(() => explorer.mark({}));
  for (const canvas of document.querySelectorAll("canvas")) resized.observe(canvas);
}

try {
  arrange();
  const cloud = settings.data && (await unpackCloud(settings.data));
  start(await Promise.all(settings.panels.map(unpack)), cloud);
} catch (error) {
  element("status", HTMLElement).textContent = `The diagram could not be opened: ${error}`;
  throw error;
}
