// Which intervals are drawn. The rules are those of src/scene.rs and src/cover.rs.

/** @import { Panel, Point, View } from "./data.js" */
/** @import { Ranking } from "./query.js" */
import { settings } from "./data.js";
import { sharesIn } from "./query.js";
import { percent } from "./text.js";

/** @typedef {{ index: number, from: Point, to: Point, inside: boolean }} Chosen */

/**
 * Picks the intervals to draw, rays and then longest first, and says what became of the others.
 * @param {Panel} panel
 * @param {Ranking} ranking
 * @param {View} view
 * @param {number} minLength
 * @returns {{ chosen: Chosen[], causes: [number, string][] }}
 */
export function choose(panel, { lengths, order }, view, minLength) {
  const [[x, y], [xs, ys]] = [panel.axes, sharesIn(panel, view)];
  // A few rays run to the frame, and seven or more stop short.
  const farthest = lengths[order[6]] === Infinity ? 0.07 : Infinity;
  let [short, outside] = [0, 0];
  /** @param {(index: number, ends: Float64Array, inside: boolean) => boolean} visit Go on? */
  const inView = (visit) => {
    const ends = new Float64Array(4);
    [short, outside] = [0, 0];
    for (let place = 0; place < order.length; place++) {
      const index = order[place];
      const u = xs[x.births[index]];
      const v = ys[y.births[index]];
      const reach = Math.min(Math.max(1 - Math.min(u, v), 0), farthest);
      const du = lengths[index] === Infinity ? reach : xs[x.deaths[index]] - u;
      const dv = lengths[index] === Infinity ? reach : ys[y.deaths[index]] - v;
      // Neither coordinate falls, and a step of zero divides to an infinity of the right sign.
      const start = Math.max(0, u < 0 ? -u / du : 0, v < 0 ? -v / dv : 0);
      const end = Math.min(1, u === 1 ? 0 : (1 - u) / du, v === 1 ? 0 : (1 - v) / dv);
      if (lengths[index] < minLength) short++;
      else if (start > end) outside++;
      else {
        ends[0] = u + start * du;
        ends[1] = v + start * dv;
        ends[2] = u + end * du;
        ends[3] = v + end * dv;
        if (!visit(index, ends, start === 0)) return;
      }
    }
  };

  const most = settings.maxIntervals ?? Infinity;
  let [count, rays, ink, crowded] = [0, 0, 0, false];
  inView((index, ends) => {
    count++;
    if (lengths[index] === Infinity) rays++;
    ink += Math.max(ends[2] - ends[0], ends[3] - ends[1]);
    crowded = most === Infinity && count > 100 && (count > 2000 || ink > 40);
    return !crowded;
  });
  const mostRays = most - Math.min(count - rays, Math.floor(most / 2));
  const covers = [new Cover(64), new Cover(48)];
  /** @type {Chosen[]} */
  const chosen = [];
  inView((index, ends, inside) => {
    const ray = lengths[index] === Infinity;
    const room = crowded
      ? covers[+ray].admit(ends, panel.multiplicities[index] < 0)
      : chosen.length < (ray ? mostRays : most);
    if (room) chosen.push({ index, from: [ends[0], ends[1]], to: [ends[2], ends[3]], inside });
    return true;
  });
  const others = panel.count - short - outside - chosen.length;
  return {
    chosen,
    causes: [
      [outside, "outside the view"],
      [short, `under ${percent(minLength)} of the axes`],
      [others, crowded ? "crowded out by longer ones" : "shorter than these"],
      [panel.diagonal, "on the diagonal"],
    ],
  };
}

/** The cells that drawn segments pass through: coarse ones for each sign, and fine ones for both. */
class Cover {
  /** @param {number} side */
  constructor(side) {
    this.side = side;
    this.signs = [new Uint8Array(side * side), new Uint8Array(side * side)];
    this.both = new Uint8Array(9 * side * side);
  }

  /** @type {(ends: Float64Array, negative: boolean) => boolean} */
  admit(ends, negative) {
    const { side, signs, both } = this;
    if (walk(signs[+negative], side, ends, 0) >= 0.75) return false;
    if (walk(both, 3 * side, ends, 0) >= 0.5) return false;
    walk(signs[+negative], side, ends, 1);
    walk(both, 3 * side, ends, 1);
    return true;
  }
}

/**
 * The share of a segment's cells that were taken. With a `mark` of 1 it takes them all; with 0 it
 * looks at a few only, as most intervals are only looked at, on every frame of a pan.
 * @param {Uint8Array} taken
 * @param {number} side
 * @param {Float64Array} ends
 * @param {number} mark
 * @returns {number}
 */
function walk(taken, side, ends, mark) {
  const cells = ((Math.max(ends[2] - ends[0], ends[3] - ends[1]) * side) | 0) + 1;
  const steps = mark === 1 || cells < 19 ? cells : 19;
  // Just under the side, so that the far edge is in the last cell.
  const scale = side - 1e-6;
  const du = ((ends[2] - ends[0]) * scale) / steps;
  const dv = ((ends[3] - ends[1]) * scale) / steps;
  let covered = 0;
  for (let step = 0, u = ends[0] * scale, v = ends[1] * scale; step <= steps; step++) {
    const cell = ((u + step * du) | 0) * side + ((v + step * dv) | 0);
    covered += taken[cell];
    if (mark === 1) taken[cell] = 1;
  }
  return covered / (steps + 1);
}
