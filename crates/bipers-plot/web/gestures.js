// Mouse, touch and keyboard in the plane.

/** @import { Point } from "./data.js" */
/** @import { Explorer } from "./explorer.js" */
/** @import { Stroke } from "./plane.js" */
/** @import { Grab } from "./pointer.js" */
import { apart } from "./badges.js";
import { gradeAt, gradeOf } from "./data.js";
import { BADGE, distance } from "./frame.js";
import { pointAt } from "./line.js";
import { ARROWS, factorOf, follow, midpoint, onKeys, pixelOf } from "./pointer.js";
import { barOf, regionAt } from "./regions.js";
import { shown } from "./text.js";
import { labels, regionRows, showEnds, tip, values } from "./tip.js";

/** @param {Explorer} explorer */
export function listen(explorer) {
  const { plane } = explorer;
  const { canvas } = explorer.screen;
  /** @type {(factor: number, from: Point, to: Point) => void} */
  const zoom = (factor, from, to) => explorer.zoom(factor, plane.place(from), plane.place(to));
  follow(canvas, {
    point: (event) => hover(explorer, event),
    tap(event) {
      // The line may run under a badge.
      const isBadge = plane.patches.some(
        ({ badge }) => badge && apart(badge, pixelOf(event)) <= BADGE,
      );
      if (isBadge || !grip(explorer, event)) explorer.pinMarked();
    },
    grab: (event) => grip(explorer, event) ?? { drag: (pixel, before) => zoom(1, before, pixel) },
    zoom,
  });
  canvas.addEventListener("dblclick", (event) => explorer.shift(plane.place(pixelOf(event))));
  canvas.addEventListener(
    "wheel",
    (event) => {
      event.preventDefault();
      tip.hidden = true;
      zoom(factorOf(event), pixelOf(event), pixelOf(event));
    },
    { passive: false },
  );
  onKeys(canvas, (event) => press(explorer, event));
}

/**
 * The part of the line that a pointer is on, and what dragging it does.
 * @param {Explorer} explorer
 * @param {PointerEvent} event
 * @returns {Grab & { cursor: string } | null}
 */
function grip(explorer, event) {
  const [{ plane }, start] = [explorer, pixelOf(event)];
  const reach = event.pointerType === "touch" ? 18 : 6;
  const handles = explorer.handles();
  const held = handles.findIndex((handle) => apart(handle, start) <= reach + 6);
  if (held >= 0) {
    const pivot = plane.place(handles[1 - held]);
    /** @type {(place: Point) => Point[]} */
    const way = (place) => (held === 1 ? [pivot, place] : [place, pivot]);
    /** @type {(pixel: Point) => void} */
    const drag = (pixel) => explorer.steer(pivot, way(plane.place(pixel)));
    return { cursor: "grab", drag, firm: true };
  }
  const track = explorer.track().map((place) => plane.pixel(place));
  const from = track.find((at, i) => i > 0 && distance(start, track[i - 1], at) <= reach);
  if (!from) return null;
  /** @type {(pixel: Point) => void} */
  const drag = ([x, y]) =>
    explorer.shift(plane.place([from[0] + x - start[0], from[1] + y - start[1]]));
  return { cursor: "move", drag, firm: true };
}

/** @type {(explorer: Explorer, event: KeyboardEvent) => boolean} Whether the key means anything. */
function press(explorer, { key, shiftKey }) {
  const [arrow, track] = [ARROWS[key], explorer.track()];
  if (key === "+" || key === "=") explorer.zoom(1.25);
  else if (key === "-" || key === "_") explorer.zoom(0.8);
  else if (key === "0") explorer.reset();
  else if (key === "," || key === ".") explorer.probe(key === "," ? -0.025 : 0.025);
  else if (!arrow) return false;
  else if (shiftKey) explorer.zoom(1, [arrow[0] * 0.05, arrow[1] * 0.05], [0, 0]);
  else if (track.length === 0) explorer.shift([0.5, 0.5]);
  else {
    const [from, to, [x, y]] = [track[0], track[track.length - 1], track[track.length >> 1]];
    const turn = Math.atan2(to[1] - from[1], to[0] - from[0]) - arrow[0] * 0.02;
    const [cos, sin, [u, v]] = [Math.cos(turn), Math.sin(turn), midpoint(from, to)];
    /** @type {(step: number) => Point} */
    const end = (step) => [u + step * apart(from, to) * cos, v + step * apart(from, to) * sin];
    if (arrow[0] !== 0) explorer.steer(end(-0.5), [end(-0.5), end(0.5)]);
    else explorer.shift([x - arrow[1] * sin * 0.01, y + arrow[1] * cos * 0.01]);
  }
  return true;
}

/** @type {(explorer: Explorer, event: PointerEvent) => void} */
function hover(explorer, event) {
  const [{ plane, panel }, { canvas }] = [explorer, explorer.screen];
  const cursor = grip(explorer, event)?.cursor;
  let nearest = event.pointerType === "touch" ? 14 : 6;
  /** @type {Stroke | undefined} */
  let stroke;
  for (const other of cursor ? [] : plane.strokes) {
    const away = distance(pixelOf(event), other.from, other.to);
    // Where intervals overlap, the shorter can be reached nowhere else.
    if (away <= nearest + 1e-6) [stroke, nearest] = [other, away];
  }
  canvas.style.cursor = cursor ?? "";
  const place = plane.place(pixelOf(event));
  const inside = place.every((share) => share >= 0 && share <= 1);
  const region = inside && !stroke ? regionAt(plane.patches, pixelOf(event)) : undefined;
  const grade = inside ? gradeAt(explorer.view, place) : undefined;
  explorer.mark({ by: canvas, stroke, region, grade });
  tip.hidden = true;
  /** @type {(ends: Point[], more: string[][]) => void} */
  const show = (ends, more) =>
    showEnds(
      event,
      labels(panel),
      ends.map((end) => values(panel, end)),
      more,
    );
  const line = region && !cursor && explorer.lineOf(region);
  if (line) {
    const ends = barOf(region, line).map((time) => pointAt(line, time));
    show(ends, regionRows(region));
  } else if (stroke) {
    const { index } = stroke;
    const ends = [gradeOf(panel, index, "births"), gradeOf(panel, index, "deaths")];
    show(ends, [["multiplicity", shown(panel.multiplicities[index])]]);
  }
}
