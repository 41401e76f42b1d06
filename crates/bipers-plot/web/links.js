// Pointing at a feature in the barcode, the ranks, the data or the list, and turning the data.

/** @import { CloudPlot } from "./cloud.js" */
/** @import { Point, Region } from "./data.js" */
/** @import { Explorer } from "./explorer.js" */
import { element } from "./data.js";
import { pointAt } from "./line.js";
import { badgeOf } from "./regions.js";
import { shown } from "./text.js";
import { labels, regionRows, showRegion, showTip, tip, values } from "./tip.js";

/** @type {(event: MouseEvent) => Point} */
export const pixelOf = (event) => [event.offsetX, event.offsetY];

/** @type {Record<string, Point | undefined>} */
export const ARROWS = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, 1],
  ArrowDown: [0, -1],
};

/** @param {Explorer} explorer */
export function link(explorer) {
  const { screen, barcode, ranks, cloud } = explorer;
  /** @type {(canvas: HTMLCanvasElement, point: (event: PointerEvent) => void) => void} */
  const watch = (canvas, point) => {
    canvas.addEventListener("pointermove", point);
    canvas.addEventListener("pointerdown", point);
  };
  watch(barcode.canvas, (event) => {
    const bar = barcode.barAt(pixelOf(event));
    const region = bar ? barcode.regionOf(bar) : undefined;
    explorer.mark({ bar, region, grade: barcode.gradeAt(pixelOf(event)) });
    tip.hidden = true;
    if (!bar) return;
    const ends = [bar.birth, bar.death].map((time) => [
      shown(time),
      ...values(pointAt(explorer.line, time)),
    ]);
    const more = [["multiplicity", shown(bar.multiplicity)], ...regionRows(region)];
    showTip(event, ["position", ...labels()], ends, more);
  });
  watch(ranks.canvas, (event) => {
    const { reading, regions } = explorer.panel;
    const rank = reading && ranks.rankAt(reading, pixelOf(event));
    const region = regions.find((one) => one.rank === rank);
    explorer.mark({ region });
    tip.hidden = true;
    if (region) showRegion(event, region);
  });
  ranks.canvas.addEventListener("click", () => {
    const { region } = explorer.marked;
    if (region) explorer.pin(region);
  });
  if (cloud) watch(cloud.canvas, handler(explorer, cloud));

  const forget = () => {
    tip.hidden = true;
    explorer.mark({});
  };
  for (const frame of [screen, barcode, ranks, cloud]) {
    // A finger leaves whenever it lifts, and what it tapped should stay.
    frame?.canvas.addEventListener(
      "pointerleave",
      (event) => event.pointerType === "touch" || forget(),
    );
  }
  addEventListener("scroll", forget);
  addEventListener("pointerdown", forget, { capture: true });
}

/** @type {(explorer: Explorer, plot: CloudPlot) => (event: PointerEvent) => void} */
function handler(explorer, plot) {
  const [{ canvas }, { solid }] = [plot, plot.cloud];
  /** @param {Point} angles */
  const turn = (angles) => {
    plot.rotate(angles);
    explorer.mark({});
  };
  const straighten = () => {
    plot.straighten();
    explorer.mark({});
  };
  if (solid) {
    canvas.tabIndex = 0;
    canvas.classList.add("solid");
    element("straighten", HTMLButtonElement).addEventListener("click", straighten);
    canvas.addEventListener("keydown", (event) => {
      const arrow = ARROWS[event.key];
      if (event.ctrlKey || event.metaKey || event.altKey || !(arrow || event.key === "0")) return;
      event.preventDefault();
      if (arrow) turn([arrow[0] * 0.1, arrow[1] * 0.1]);
      else straighten();
    });
  }
  /** @type {Point} */
  let before = [0, 0];
  return (event) => {
    const [x, y] = pixelOf(event);
    if (solid && event.type === "pointerdown") canvas.setPointerCapture(event.pointerId);
    else if (solid && event.buttons === 1) turn([(x - before[0]) / 100, (before[1] - y) / 100]);
    if (event.type === "pointerdown" || event.buttons === 0) {
      explorer.mark({ region: plot.regionAt([x, y], event.pointerType === "touch" ? 18 : 9) });
    }
    before = [x, y];
  };
}

/** @type {(explorer: Explorer, region: Region) => HTMLButtonElement} A feature, for the list of them. */
export function buttonFor(explorer, region) {
  const [button, disc] = [document.createElement("button"), document.createElement("span")];
  const { label, colour, ink, doubtful } = badgeOf(region);
  disc.textContent = label;
  Object.assign(disc.style, {
    borderColor: colour,
    color: ink,
    background: doubtful ? "" : colour,
  });
  button.append(disc, ` ${region.prominence.toPrecision(2)}`);
  button.ariaLabel = `Region ${region.rank}, of prominence ${region.prominence.toPrecision(2)}`;
  button.title = "Keep it lit, and lay the line along its longest bar";
  for (const type of ["pointerenter", "focus"])
    button.addEventListener(type, () => explorer.mark({ region }));
  for (const type of ["pointerleave", "blur"])
    button.addEventListener(type, () => explorer.mark({}));
  button.addEventListener("click", () => explorer.pin(region));
  return button;
}
