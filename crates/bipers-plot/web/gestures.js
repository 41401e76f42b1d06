// Mouse, touch and keyboard in the plane.

/** @import { Point } from "./data.js" */
/** @import { Explorer } from "./explorer.js" */
/** @import { Stroke } from "./plane.js" */
import { clamp, gradeAt, gradeOf } from "./data.js";
import { distance } from "./frame.js";
import { ARROWS, pixelOf } from "./links.js";
import { regionAt } from "./regions.js";
import { shown } from "./text.js";
import { labels, showRegion, showTip, tip, values } from "./tip.js";

/** @type {(a: Point, b: Point) => Point} */
const midpoint = (a, b) => [(a[0] + b[0]) / 2, (a[1] + b[1]) / 2];

/** @type {(from: Point, to: Point) => Point} */
const stepOf = (from, to) => [to[0] - from[0], to[1] - from[1]];

/** @param {Explorer} explorer */
export function listen(explorer) {
  const { plane } = explorer;
  const { canvas } = explorer.screen;
  /** @type {Map<number, Point>} The pointers that are down. */
  const pointers = new Map();
  /** @type {((pixel: Point, before: Point) => void) | null} */
  let drag = null;
  /** @type {(pixel: Point, before: Point) => void} */
  const pan = (pixel, before) => explorer.zoom(1, plane.place(before), plane.place(pixel));

  canvas.addEventListener("pointerdown", (event) => {
    if (event.button !== 0) return;
    canvas.setPointerCapture(event.pointerId);
    pointers.set(event.pointerId, pixelOf(event));
    drag = (pointers.size === 1 ? grip(explorer, event)?.drag : null) ?? pan;
    hover(explorer, event);
  });
  canvas.addEventListener("pointermove", (event) => {
    const [pixel, before] = [pixelOf(event), pointers.get(event.pointerId)];
    if (!before) return hover(explorer, event);
    if (`${pixel}` === `${before}`) return;
    const other = [...pointers].find(([id]) => id !== event.pointerId)?.[1];
    pointers.set(event.pointerId, pixel);
    tip.hidden = true;
    if (!other) return drag?.(pixel, before);
    const [now, then] = [pixel, before].map((end) => Math.hypot(...stepOf(other, end)) || 1);
    const [to, from] = [pixel, before].map((end) => plane.place(midpoint(other, end)));
    explorer.zoom(now / then, from, to);
  });
  canvas.addEventListener("dblclick", (event) => explorer.shift(plane.place(pixelOf(event))));
  canvas.addEventListener("lostpointercapture", (event) => pointers.delete(event.pointerId));
  canvas.addEventListener(
    "wheel",
    (event) => {
      event.preventDefault();
      tip.hidden = true;
      // A pinch on a touchpad comes as small steps with Control held.
      const rate = event.deltaMode > 0 ? 0.05 : event.ctrlKey ? 0.01 : 0.002;
      explorer.zoom(Math.exp(clamp(-event.deltaY * rate, -1, 1)), plane.place(pixelOf(event)));
    },
    { passive: false },
  );
  canvas.addEventListener("keydown", (event) => {
    if (event.ctrlKey || event.metaKey || event.altKey || !press(explorer, event)) return;
    event.preventDefault();
    tip.hidden = true;
  });
}

/**
 * The part of the line that a pointer is on, and what dragging it does.
 * @param {Explorer} explorer
 * @param {PointerEvent} event
 * @returns {{ cursor: string, drag: (pixel: Point) => void } | null}
 */
function grip(explorer, event) {
  const [{ plane }, ends, start] = [explorer, explorer.ends(), pixelOf(event)];
  if (!ends) return null;
  const reach = event.pointerType === "touch" ? 18 : 6;
  const handles = explorer.handles();
  const held = handles.findIndex((handle) => Math.hypot(...stepOf(handle, start)) <= reach + 6);
  if (held >= 0) {
    const pivot = plane.place(handles[1 - held]);
    /** @type {(place: Point) => Point} */
    const heading = (place) => (held === 1 ? stepOf(pivot, place) : stepOf(place, pivot));
    return { cursor: "grab", drag: (pixel) => explorer.steer(pivot, heading(plane.place(pixel))) };
  }
  const [from, to] = ends.map((end) => plane.pixel(end));
  if (distance(start, from, to) > reach) return null;
  /** @type {(pixel: Point) => void} */
  const drag = ([x, y]) => {
    const moved = plane.place([from[0] + x - start[0], from[1] + y - start[1]]);
    explorer.shift(moved);
  };
  return { cursor: "move", drag };
}

/** @type {(explorer: Explorer, event: KeyboardEvent) => boolean} Whether the key means anything. */
function press(explorer, { key, shiftKey }) {
  const [arrow, ends] = [ARROWS[key], explorer.ends()];
  if (key === "+" || key === "=") explorer.zoom(1.25);
  else if (key === "-" || key === "_") explorer.zoom(0.8);
  else if (key === "0") explorer.reset();
  else if (key === "," || key === ".") explorer.probe(key === "," ? -0.025 : 0.025);
  else if (!arrow) return false;
  else if (shiftKey) explorer.zoom(1, [arrow[0] * 0.05, arrow[1] * 0.05], [0, 0]);
  else if (!ends) explorer.shift([0.5, 0.5]);
  else {
    const [[x, y], [dx, dy]] = [midpoint(ends[0], ends[1]), stepOf(ends[0], ends[1])];
    const turn = Math.atan2(dy, dx) - arrow[0] * 0.02;
    const [cos, sin] = [Math.cos(turn), Math.sin(turn)];
    if (arrow[0] !== 0) explorer.steer([x, y], [cos, sin]);
    else explorer.shift([x - arrow[1] * sin * 0.01, y + arrow[1] * cos * 0.01]);
  }
  return true;
}

/** @type {(explorer: Explorer, event: PointerEvent) => void} */
function hover(explorer, event) {
  const { plane, panel } = explorer;
  const cursor = grip(explorer, event)?.cursor;
  let nearest = event.pointerType === "touch" ? 14 : 6;
  /** @type {Stroke | undefined} */
  let stroke;
  for (const other of cursor ? [] : plane.strokes) {
    const away = distance(pixelOf(event), other.from, other.to);
    // Where intervals overlap, the shorter can be reached nowhere else.
    if (away <= nearest + 1e-6) [stroke, nearest] = [other, away];
  }
  explorer.screen.canvas.style.cursor = cursor ?? "";
  const place = plane.place(pixelOf(event));
  const inside = place.every((share) => share >= 0 && share <= 1);
  const region = inside && !stroke ? regionAt(plane.patches, pixelOf(event)) : undefined;
  explorer.mark({ stroke, region, grade: inside ? gradeAt(explorer.view, place) : undefined });
  tip.hidden = true;
  if (region && !cursor) showRegion(event, region);
  if (!stroke) return;
  const { index } = stroke;
  const ends = [gradeOf(panel, index, "births"), gradeOf(panel, index, "deaths")].map(values);
  showTip(event, labels(), ends, [["multiplicity", shown(panel.multiplicities[index])]]);
}
