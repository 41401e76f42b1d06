// Regions: their outlines, their bars, and which of them is meant. The library finds them, and the
// page only reads their staircases.

/** @import { Badge, Point, Region, Staircase, View } from "./data.js" */
/** @import { Frame } from "./frame.js" */
/** @import { Line } from "./line.js" */
import { clamp, placeOf, shareOf, style } from "./data.js";
import { BADGE, distance } from "./frame.js";
import { reaches } from "./line.js";

/** @typedef {{ region: Region, polygons: Point[][], badge: Point | null }} Patch In pixels. */

/**
 * The times at which a line enters and leaves a region, as `Region::bar` gives them.
 * @param {Region} region
 * @param {Line} line
 * @returns {Point} They do not rise if it misses.
 */
export function barOf({ births, deaths }, line) {
  /** @type {(corners: Staircase) => number} */
  const first = ([xs, ys]) => {
    let time = Infinity;
    for (let i = 0; i < xs.length; i++) {
      time = Math.min(time, Math.max(reaches(line, 0, xs[i]), reaches(line, 1, ys[i])));
    }
    return time;
  };
  return [first(births), first(deaths)];
}

/** @type {(region: Region, grade: Point) => boolean} */
export function contains({ births, deaths }, [x, y]) {
  /** @type {(corners: Staircase) => boolean} */
  const passed = ([xs, ys]) => xs.some((corner, i) => corner <= x && ys[i] <= y);
  return passed(births) && !passed(deaths);
}

/**
 * A region's part of the view, on a grid of half pixels, as in src/patches.rs.
 * @param {Frame} frame
 * @param {View} view
 * @param {Region} region
 * @returns {Patch}
 */
export function patchOf(frame, view, region) {
  const steps = [2 * frame.width, 2 * frame.height];
  /** @type {(axis: number, value: number) => number} */
  const snap = (axis, value) =>
    Math.round(clamp(shareOf(view[axis], value), 0, 1) * steps[axis]) / steps[axis];
  const staircases = [region.births, region.deaths];
  const [passed, heights] = [
    [0, 0],
    [1, 1],
  ];
  /** @type {Point[][]} */
  const polygons = [];
  /** @type {Point[][]} The floor and the ceiling so far. */
  let paths = [[], []];
  for (let x = 0, next = 1; x < 1; x = next, next = 1) {
    for (const [end, [xs, ys]] of staircases.entries()) {
      while (passed[end] < xs.length && snap(0, xs[passed[end]]) <= x) {
        heights[end] = snap(1, ys[passed[end]++]);
      }
      if (passed[end] < xs.length) next = Math.min(next, snap(0, xs[passed[end]]));
    }
    const open = heights[0] < heights[1];
    for (const [end, path] of open ? paths.entries() : []) {
      const last = path.at(-1);
      if (last?.[1] === heights[end]) last[0] = next;
      else path.push([x, heights[end]], [next, heights[end]]);
    }
    if ((!open || next >= 1) && paths[0].length > 0) {
      polygons.push([...paths[0], ...paths[1].reverse()].map((place) => frame.pixel(place)));
      paths = [[], []];
    }
  }
  const anchor = region.feature?.anchor && placeOf(view, region.feature.anchor);
  const seen = anchor?.every((share) => share >= 0 && share <= 1);
  return { region, polygons, badge: anchor && seen ? frame.pixel(anchor) : null };
}

/**
 * The region that a pixel means. Features overlap, so of those it is the one whose rim is nearest.
 * @param {Patch[]} patches
 * @param {Point} pixel
 * @returns {Region | undefined}
 */
export function regionAt(patches, pixel) {
  /** @type {(patch: Patch) => number} */
  const remoteness = ({ polygons, badge }) => {
    if (badge && distance(pixel, badge, badge) <= BADGE + 1) return -1;
    let nearest = Infinity;
    for (const polygon of polygons) {
      polygon.forEach((corner, i) => {
        nearest = Math.min(nearest, distance(pixel, corner, polygon[(i + 1) % polygon.length]));
      });
    }
    return nearest <= 4 || isInside(polygons, pixel) ? nearest : Infinity;
  };
  const features = patches.filter(({ region }) => region.feature);
  const all = features.map(remoteness);
  const least = Math.min(...all);
  if (least < Infinity) return features[all.indexOf(least)].region;
  return patches.findLast(({ polygons }) => isInside(polygons, pixel))?.region;
}

/** @type {(polygons: Point[][], pixel: Point) => boolean} Their sides are level or upright. */
const isInside = (polygons, [x, y]) =>
  polygons.some((polygon) => {
    const over = polygon.filter(
      (corner, i) => corner[1] < y && corner[0] <= x !== polygon[(i + 1) % polygon.length][0] <= x,
    );
    return over.length % 2 === 1;
  });

/** @type {(region: Region) => Badge} One that is no feature has a colour when it is pointed at, and no number. */
export const badgeOf = ({ feature }) =>
  feature?.badge ?? {
    label: "",
    colour: style.ink,
    ink: style.paper,
    paint: style.ink,
    doubtful: false,
  };
