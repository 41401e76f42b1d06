// Lines by angle and offset. The arithmetic is that of `bipers::Line`, step for step, so that the
// page and the command line give the same bits.

/** @import { Point, View } from "./data.js" */
import { gradeAt, placeOf } from "./data.js";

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
 * The line through a place of the view's unit square, heading one way in that square. Its angle and
 * offset have as few digits as keep it within a fraction of a pixel, so they are easy to copy.
 * @param {View} view
 * @param {Point} place
 * @param {Point} heading Neither coordinate is negative.
 * @param {number} [known] The angle, if it is to stay as it is.
 * @returns {Line | null}
 */
export function lineThrough(view, place, [dx, dy], known) {
  const [x, y] = gradeAt(view, place);
  const [width, height] = view.map(({ low, high }) => high - low);
  const exact = (Math.atan2(dy * height, dx * width) / Math.PI) * 180;
  /** @type {(grade: Point) => boolean} */
  const near = (grade) => {
    const [u, v] = placeOf(view, grade);
    return Math.abs((u - place[0]) * dy - (v - place[1]) * dx) < 5e-4 * Math.hypot(dx, dy);
  };
  let line = null;
  for (let digits = 2; digits <= 17; digits++) {
    const angle = known ?? Number(exact.toPrecision(digits));
    const [cos, sin] = directionAt(angle);
    const next = lineAt(angle, Number((y * cos - x * sin).toPrecision(digits)));
    if (next && crossing(next, view)?.every((time) => near(pointAt(next, time)))) return next;
    line = next;
  }
  return line;
}
