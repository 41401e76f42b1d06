// Ties the controls to the explorer.

/** @import { Panel, Table } from "./data.js" */
/** @import { Line } from "./line.js" */
import { heightOf } from "./chart.js";
import { element, settings, unpack, unpackCloud, unpackTable } from "./data.js";
import { Explorer } from "./explorer.js";
import { listen } from "./gestures.js";
import { lineAt } from "./line.js";
import { link } from "./links.js";
import { List } from "./list.js";
import { saveBarcode, saveImage, saveRegions, saveTable } from "./save.js";
import { percent } from "./text.js";

/** @type {(id: string, text: string) => void} */
function say(id, text) {
  const part = element(id, HTMLElement);
  if (part.textContent !== text) part.textContent = text;
}

/** @type {(label: string, press: () => void) => HTMLButtonElement} */
function tabFor(textContent, press) {
  const tab = Object.assign(document.createElement("button"), { textContent });
  tab.addEventListener("click", press);
  return tab;
}

/** @type {(id: string, pressed: number) => void} */
function showPressed(id, pressed) {
  for (const [index, tab] of [...element(id, HTMLElement).children].entries()) {
    tab.setAttribute("aria-pressed", `${index === pressed}`);
  }
}

/** @param {Explorer} explorer Sets out a degree, and hides the parts that have nothing to show. */
function arrange(explorer) {
  const [{ panel, cloud }, { story, reading, sights }] = [explorer, explorer.panel];
  const needs = {
    data: cloud,
    rows: settings.data || settings.namesRows,
    story,
    chart: story?.chart,
    diagram: reading || !story,
    regions: reading,
    command: panel.flags && (reading || !story),
    logarithmic: reading?.logarithmic,
    table: settings.table?.headers.length,
  };
  for (const [need, met] of Object.entries(needs)) {
    document.body.classList.toggle(`has-${need}`, Boolean(met));
    for (const part of document.querySelectorAll(`.with-${need}`))
      part.toggleAttribute("hidden", !met);
  }
  say("headline", story?.headline ?? "");
  say("remarks", [...(story?.remarks ?? []), ...settings.source].join(" "));
  say("sentences", settings.sentences ?? "");
  say("save-table", `Save ${settings.table?.kind}`);
  if (story?.chart) element("rows", HTMLElement).style.height = `${heightOf(story.chart)}px`;
  const tabs = sights.map((sight) =>
    tabFor(sight.caption, () => {
      cloud?.show(sight);
      explorer.redraw();
    }),
  );
  element("sights", HTMLElement).replaceChildren(...tabs);
  const [x, y] = panel.parameters;
  const label = `The diagram, with ${x.label} across and ${y.label} upwards`;
  explorer.screen.canvas.setAttribute("aria-label", label);
}

/** @type {(panels: Panel[], table: Table | null) => void} */
function start(panels, table) {
  const [angle, offset, length, regions, intervals, heat, logarithmic] = [
    "angle",
    "offset",
    "length",
    "regions",
    "intervals",
    "hilbert",
    "logarithmic",
  ].map((id) => element(id, HTMLInputElement));
  const typed = () => lineAt(angle.valueAsNumber, offset.valueAsNumber);
  /** @type {Line | null} The line that the two fields stand for. */
  let written = null;

  const first =
    panels.findLast(({ features }) => features.some(({ feature }) => !feature?.badge.doubtful)) ??
    panels.findLast(({ features }) => features.length > 0) ??
    panels.find(({ count }) => count > 0) ??
    panels[0];
  const explorer = new Explorer(first, table, () => {
    const { line, panel, plane, barcode, chart, cloud, filters } = explorer;
    list.update();
    if (line !== written) [angle.value, offset.value] = [`${line.angle}`, `${line.offset}`];
    written = line;
    showPressed("degrees", panels.indexOf(panel));
    if (cloud) showPressed("sights", panel.sights.indexOf(cloud.sight));
    const whole = explorer.bars.every(({ multiplicity }) => multiplicity > 0);
    element("save-barcode", HTMLButtonElement).disabled = !whole;
    say("least", percent(filters.minLength));
    say("plane-note", plane.note.trim());
    say("barcode-note", barcode.note);
    say("cloud-note", cloud?.note ?? "");
    say("chart-note", chart.note);
    const flags = [
      ...(panel.flags ?? []),
      "--degree",
      panel.degree ?? 0,
      "--line",
      line.angle,
      line.offset,
    ];
    say("command", `bipers slice INPUT ${flags.join(" ")}`);
    say("status", "");
  });

  const list = new List(explorer);
  const open = () => {
    arrange(explorer);
    list.fill();
  };
  open();

  const tabs = panels.flatMap((panel) => {
    const label = panel.story
      ? `${panel.story.headline} (degree ${panel.degree})`
      : `Degree ${panel.degree}`;
    const tab = tabFor(label, () => {
      explorer.setPanel(panel);
      open();
    });
    return panel.degree === null ? [] : [tab];
  });
  element("degrees", HTMLElement).append(...tabs);

  for (const field of [angle, offset]) {
    field.addEventListener("input", () => {
      written = typed() ?? written;
      explorer.given = written;
      explorer.setLine(written);
    });
    // A field that is left holding no line goes back to the one that is drawn.
    field.addEventListener("blur", () => {
      if (!typed()) written = null;
      explorer.redraw();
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
  logarithmic.addEventListener("change", () =>
    explorer.filter({ logarithmic: logarithmic.checked }),
  );
  const actions = {
    "zoom-in": () => explorer.zoom(1.5),
    "zoom-out": () => explorer.zoom(1 / 1.5),
    reset: () => explorer.reset(),
    whole: () => explorer.showAll(),
    "save-regions": () => saveRegions(explorer),
    "save-barcode": () => saveBarcode(explorer),
    "save-table": () => table && saveTable(table),
    "save-image": () => saveImage(explorer),
  };
  for (const [id, action] of Object.entries(actions)) {
    element(id, HTMLButtonElement).addEventListener("click", action);
  }

  listen(explorer);
  link(explorer);
  const resized = new ResizeObserver(() => explorer.redraw());
  for (const canvas of document.querySelectorAll("canvas")) resized.observe(canvas);
}

try {
  const clouds = await Promise.all((settings.data ?? []).map(unpackCloud));
  const panels = await Promise.all(settings.panels.map((panel) => unpack(panel, clouds)));
  start(panels, settings.table && (await unpackTable(settings.table)));
} catch (error) {
  element("status", HTMLElement).textContent = `The diagram could not be opened: ${error}`;
  throw error;
}
