// Where the badges of features go on the data, which can be turned and zoomed.

/** @import { Point } from "./data.js" */
import { BADGE } from "./frame.js";

/** @type {(a: Point, b: Point) => number} */
export const apart = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);

/**
 * A place for each badge that has room: on its feature, or beside one that it would hide, and clear
 * of the badges before it and of all small features.
 * @param {{ ground: Point[], filled: boolean }[]} features Some pixels of each.
 * @param {(pixel: Point) => boolean} fits
 * @returns {(Point | null)[]}
 */
export function settle(features, fits) {
  const discs = features.map(({ ground }) => {
    /** @type {(axis: number) => number} */
    const mean = (axis) => ground.reduce((sum, at) => sum + at[axis], 0) / ground.length;
    /** @type {Point} */
    const middle = [mean(0), mean(1)];
    return { middle, reach: Math.max(0, ...ground.map((at) => apart(at, middle))) };
  });
  const taken = discs.filter(
    ({ middle, reach }) => reach < 3.5 * BADGE && !Number.isNaN(middle[0]),
  );
  return features.map(({ ground, filled }, index) => {
    const { middle, reach } = discs[index];
    /** @type {(step: number) => Point} */
    const beside = (step) => {
      const [far, turn] = [reach + BADGE + 2 + 14 * Math.floor(step / 12), (step * Math.PI) / 6];
      return [middle[0] + far * Math.sin(turn), middle[1] - far * Math.cos(turn)];
    };
    const places = taken.includes(discs[index])
      ? Array.from({ length: 36 }, (_, step) => beside(step))
      : ground.toSorted((a, b) => (filled ? apart(a, middle) - apart(b, middle) : a[1] - b[1]));
    const place = places.find(
      (at) => fits(at) && taken.every((disc) => apart(at, disc.middle) >= disc.reach + BADGE),
    );
    if (place) taken.push({ middle: place, reach: BADGE + 1 });
    return place ?? null;
  });
}
