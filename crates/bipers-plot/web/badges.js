// Where the badges of features go on the data, which can be turned and zoomed.

/** @import { Point, Trace } from "./data.js" */
import { BADGE } from "./frame.js";

/** @type {(a: Point, b: Point) => number} */
export const apart = (a, b) => Math.sqrt((a[0] - b[0]) ** 2 + (a[1] - b[1]) ** 2);

/** @type {(places: Point[]) => Point} */
export function middleOf(places) {
  const [x, y] = [0, 1].map((axis) => places.reduce((sum, at) => sum + at[axis], 0));
  return [x / places.length, y / places.length];
}

/**
 * A place for each badge that has room, by the rules of src/data/plate.rs: on its feature, or beside
 * one that it would hide, and clear of the badges before it and of all small features.
 * @param {{ ground: Point[], trace: Trace }[]} features Some pixels of each.
 * @param {(pixel: Point) => boolean} fits
 * @returns {(Point | null)[]}
 */
export function settle(features, fits) {
  const discs = features.map(({ ground }) => {
    const middle = middleOf(ground);
    return { middle, reach: Math.max(0, ...ground.map((at) => apart(at, middle))) };
  });
  const taken = discs.filter(({ middle, reach }, index) => {
    const least = features[index].trace.pixels.length > 0 ? 2.2 : 3.5;
    return reach < least * BADGE && !Number.isNaN(middle[0]);
  });
  return features.map(({ ground, trace: { degree, pixels } }, index) => {
    const { middle, reach } = discs[index];
    const beside = Array.from({ length: 36 }, (_, step) => {
      const [far, turn] = [reach + BADGE + 2 + 14 * Math.floor(step / 12), (step * Math.PI) / 6];
      return /** @type {Point} */ ([
        middle[0] + far * Math.sin(turn),
        middle[1] - far * Math.cos(turn),
      ]);
    });
    const own = ground.toSorted((a, b) =>
      degree === 0 ? apart(a, middle) - apart(b, middle) : a[1] - b[1],
    );
    /** @type {(at: Point, places: Point[]) => number} */
    const hidden = (at, places) => places.filter((it) => apart(at, it) < BADGE).length;
    const isShared = () =>
      features.some((other, at) => at !== index && hidden(own[0], other.ground) > 0);
    if (degree === 1 && own[0] && hidden(middle, ground) === 0 && isShared()) own.unshift(middle);
    const most = pixels.length > 0 ? Infinity : Math.max(0.15 * ground.length, 1);
    const place = [...(taken.includes(discs[index]) ? [] : own), ...beside].find(
      (at) =>
        fits(at) &&
        taken.every((disc) => apart(at, disc.middle) >= disc.reach + BADGE) &&
        hidden(at, ground) <= most,
    );
    if (place) taken.push({ middle: place, reach: BADGE + 1 });
    return place ?? null;
  });
}
