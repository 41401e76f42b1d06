// Pointing at a feature in the barcode, the chart or the data, and moving the data.

/** @import { CloudPlot } from "./cloud.js" */
/** @import { Point, Table } from "./data.js" */
/** @import { Explorer } from "./explorer.js" */
import { element } from "./data.js";
import { pointAt } from "./line.js";
import { ARROWS, factorOf, follow, onKeys, pixelOf } from "./pointer.js";
import { shown } from "./text.js";
import { labels, regionRows, showEnds, showRows, tip, values } from "./tip.js";

/** @param {Explorer} explorer */
export function link(explorer) {
  const { screen, barcode, chart, cloud } = explorer;
  follow(barcode.canvas, {
    point(event) {
      const [bar, { panel, line }] = [barcode.barAt(pixelOf(event)), explorer];
      const region = bar ? barcode.regionOf(bar) : undefined;
      explorer.mark({ by: barcode.canvas, bar, region, grade: barcode.gradeAt(pixelOf(event)) });
      tip.hidden = true;
      if (!bar) return;
      const ends = [bar.birth, bar.death].map((time) => [
        shown(time),
        ...values(panel, pointAt(line, time)),
      ]);
      const more = [["multiplicity", shown(bar.multiplicity)], ...regionRows(region)];
      showEnds(event, ["position", ...labels(panel)], ends, more);
    },
    tap: () => explorer.pinMarked(),
  });
  follow(chart.canvas, {
    point(event) {
      const { story, features } = explorer.panel;
      const label = story?.chart && chart.labelAt(story.chart, pixelOf(event));
      const region = features.find(({ feature }) => feature?.badge.label === label);
      explorer.mark({ by: chart.canvas, region });
    },
    tap: () => explorer.pinMarked(),
  });
  if (cloud) linkData(explorer, cloud);

  for (const frame of [screen, barcode, chart, cloud]) {
    frame?.canvas.addEventListener("pointerleave", (event) => {
      // A finger leaves whenever it lifts, and the grade that it tapped should stay.
      if (event.pointerType === "touch") return;
      tip.hidden = true;
      explorer.release(frame.canvas);
    });
  }
  for (const type of ["scroll", "pointerdown"]) {
    addEventListener(type, () => Object.assign(tip, { hidden: true }), { capture: true });
  }
  addEventListener("keydown", ({ key }) => key === "Escape" && explorer.choose(undefined));
}

/** @type {(explorer: Explorer, plot: CloudPlot) => void} */
function linkData(explorer, plot) {
  const { canvas } = plot;
  /** @type {(factor: number, from?: Point, to?: Point) => void} */
  const zoom = (factor, from, to) => {
    plot.zoom(factor, from, to);
    explorer.redraw();
  };
  /** @type {(step: Point, turns: boolean) => void} By so many pixels. */
  const move = ([dx, dy], turns) => {
    if (turns && plot.cloud.solid) plot.rotate([dx / 100, -dy / 100]);
    else plot.zoom(1, [0, 0], [dx, dy]);
    explorer.redraw();
  };
  const straighten = () => {
    plot.straighten();
    explorer.redraw();
  };
  follow(canvas, {
    point(event) {
      const [pixel, reach] = [pixelOf(event), event.pointerType === "touch" ? 18 : 9];
      explorer.mark({ by: canvas, region: plot.regionAt(pixel, reach) });
      const point = plot.pointAt(pixel, reach);
      tip.hidden = true;
      if (point !== undefined && plot.table) showRows(event, factsOf(plot.table, point));
    },
    tap: () => explorer.pinMarked(),
    grab: ({ shiftKey }) => ({ drag: ([x, y], [u, v]) => move([x - u, y - v], !shiftKey) }),
    zoom,
  });
  canvas.addEventListener(
    "wheel",
    (event) => {
      // The data fills half of the window, where a plain wheel should scroll the page.
      if (!event.ctrlKey && !event.metaKey) return;
      event.preventDefault();
      zoom(factorOf(event), pixelOf(event));
    },
    { passive: false },
  );
  onKeys(canvas, ({ key, shiftKey }) => {
    const arrow = ARROWS[key];
    if (arrow) move([arrow[0] * 10, arrow[1] * -10], !shiftKey);
    else if (key === "0") straighten();
    else if (key === "+" || key === "=") zoom(1.25);
    else if (key === "-" || key === "_") zoom(0.8);
    else return false;
    return true;
  });
  const actions = { straighten, nearer: () => zoom(1.5), farther: () => zoom(1 / 1.5) };
  for (const [id, action] of Object.entries(actions)) {
    element(id, HTMLButtonElement).addEventListener("click", action);
  }
}

/** @type {(table: Table, point: number) => string[][]} */
function factsOf({ rows, names, headers, columns }, point) {
  const known = headers.flatMap((header, index) => {
    const value = columns[index][point];
    return Number.isNaN(value) ? [] : [[header.replace("_", " "), shown(value, undefined, 4)]];
  });
  return [["row", `${rows[point]}`], ...(names ? [["name", names[point]]] : []), ...known];
}
