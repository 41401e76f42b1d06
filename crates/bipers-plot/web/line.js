// Lines by angle and offset. The arithmetic is that of `bipers::Line`, step for step, so that the
// page and the command line give the same bits.

/** @import { Point, View } from "./data.js" */
import { placeOf, valueAt } from "./data.js";

/** @typedef {{ angle: number, offset: number, origin: Point, direction: Point }} Line */

/**
 * The cosine and the sine. Browsers round their own differently.
 * @param {number} angle
 * @returns {Point}
 */
function directionAt(angle) {
  if (angle === 45) return [Math.SQRT1_2, Math.SQRT1_2];
  const x = Math.min(angle, 90 - angle) * (Math.PI / 180);
  let [sin, cos] = [1, 1];
  for (let k = 20; k > 0; k -= 2) {
    sin = 1 - ((x * x) / (k * (k + 1))) * sin;
    cos = 1 - ((x * x) / (k * (k - 1))) * cos;
  }
  return angle < 45 ? [cos, x * sin] : [x * sin, cos];
}

/**
 * @param {number} angle
 * @param {number} offset
 * @returns {Line | null} Null if there is no such line.
 */
export function lineAt(angle, offset) {
  if (!(angle >= 0 && angle <= 90)) return null;
  const direction = directionAt(angle);
  const [cos, sin] = direction;
  /** @type {Point} */
  const origin = sin === 0 || (cos > 0 && offset >= 0) ? [0, offset / cos] : [-offset / sin, 0];
  return origin.every(Number.isFinite) ? { angle, offset, origin, direction } : null;
}

/**
 * The first time at which one coordinate of the line is at least `value`.
 * @param {Line} line
 * @param {number} axis
 * @param {number} value
 * @returns {number}
 */
export function reaches({ origin, direction }, axis, value) {
  if (direction[axis] > 0) return (value - origin[axis]) / direction[axis];
  return value <= origin[axis] ? -Infinity : Infinity;
}

/** @type {(line: Line, time: number) => Point} */
export const pointAt = ({ origin, direction: [cos, sin] }, time) => [
  origin[0] + (cos > 0 ? time * cos : 0),
  origin[1] + (sin > 0 ? time * sin : 0),
];

/**
 * The times at which the line enters and leaves a view.
 * @param {Line} line
 * @param {View} view
 * @returns {Point | null} Null if it misses.
 */
export function crossing(line, [x, y]) {
  const enters = Math.max(reaches(line, 0, x.low), reaches(line, 1, y.low));
  const leaves = Math.min(reaches(line, 0, x.high), reaches(line, 1, y.high));
  return enters < leaves && Number.isFinite(leaves - enters) ? [enters, leaves] : null;
}

/**
 * The line through a grade, in a direction. Its angle and offset have as few digits as keep it
 * within a fraction of a pixel of the view, so they are easy to copy.
 * @param {View} view
 * @param {Point} grade
 * @param {number[]} direction Neither coordinate is negative.
 * @param {number} [known] The angle, if it is to stay as it is.
 * @returns {Line | null}
 */
export function lineThrough(view, [x, y], [dx, dy], known) {
  const exact = known ?? (Math.atan2(dy, dx) / Math.PI) * 180;
  /** @type {(digits: number) => Line | null} */
  const rounded = (digits) => {
    const angle = known ?? Number(exact.toPrecision(digits));
    const [cos, sin] = directionAt(angle);
    return lineAt(angle, Number((y * cos - x * sin).toPrecision(digits)));
  };
  /** @type {(line: Line | null) => number[] | undefined} */
  const ends = (line) =>
    line ? crossing(line, view)?.flatMap((time) => placeOf(view, pointAt(line, time))) : undefined;
  const wanted = ends(rounded(17));
  for (let digits = 2; wanted && digits < 17; digits++) {
    const line = rounded(digits);
    if (ends(line)?.every((share, i) => Math.abs(share - wanted[i]) < 5e-4)) return line;
  }
  return rounded(17);
}

/**
 * Places of the view's unit square along a line, which logarithmic axes bend. It has none if it misses.
 * @param {Line} line
 * @param {View} view
 * @param {Point | null} times The part of it that is wanted.
 * @returns {Point[]}
 */
export function trackOf(line, view, times = crossing(line, view)) {
  if (!times) return [];
  const [from, to] = times;
  const bent = view.flatMap((span, axis) =>
    Array.from({ length: span.knee ? 48 : 0 }, (_, i) =>
      reaches(line, axis, valueAt(span, i / 48)),
    ),
  );
  const between = [from / 2 + to / 2, ...bent.filter((time) => from < time && time < to)];
  const all = [from, ...between.sort((a, b) => a - b), to];
  return all.map((time) => placeOf(view, pointAt(line, time)));
}
