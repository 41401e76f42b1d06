// What is read off the whole diagram: barcodes, the Hilbert function and the order of length.

/** @import { Panel, View } from "./data.js" */
/** @import { Line } from "./line.js" */
import { clamp, shareOf } from "./data.js";
import { reaches } from "./line.js";

/** @typedef {{ birth: number, death: number, multiplicity: number }} Bar */
/** @typedef {{ lengths: Float64Array, order: Uint32Array }} Ranking */

/**
 * The exact barcode along a line, sorted by birth and then by death.
 * @param {Panel} panel
 * @param {Line} line
 * @returns {Bar[]}
 */
export function slice(panel, line) {
  const { times, ranks } = entries(panel, line);
  const { births, deaths, lengths } = projected(panel, ranks, times.length);
  // Nearly all intervals cancel. Of a whole diagram, bars are born only where some length is left.
  const [firsts, nexts] = [room("firsts", Int32Array, times.length).fill(-1), births];
  for (let i = 0; i < births.length; i++) {
    const birth = births[i];
    if (lengths[birth] === 0 || birth === deaths[i]) continue;
    nexts[i] = firsts[birth];
    firsts[birth] = i;
  }
  const [{ multiplicities }, sums] = [panel, lengths.fill(0)];
  /** @type {Bar[]} */
  const bars = [];
  for (let birth = 0; birth < times.length; birth++) {
    for (let i = firsts[birth]; i >= 0; i = nexts[i]) sums[deaths[i]] += multiplicities[i];
    for (let i = firsts[birth]; i >= 0; i = nexts[i]) {
      const multiplicity = sums[deaths[i]];
      if (multiplicity === 0) continue;
      bars.push({ birth: times[birth], death: times[deaths[i]], multiplicity });
      sums[deaths[i]] = 0;
    }
  }
  return bars.sort((a, b) => (a.birth === b.birth ? a.death - b.death : a.birth - b.birth));
}

/** @type {Record<string, ArrayBuffer>} */
const rooms = {};

/**
 * An array that is kept from frame to frame, because fresh memory is slow. It holds what it last did.
 * @type {<T>(name: string, kind: { new (buffer: ArrayBuffer, start: number, length: number): T }, length: number) => T}
 */
function room(name, kind, length) {
  if (!(rooms[name]?.byteLength >= 8 * length)) rooms[name] = new ArrayBuffer(8 * length);
  return new kind(rooms[name], 0, length);
}

/**
 * The ranks of time at which each interval begins and ends, and the signed length born at each.
 * @param {Panel} panel
 * @param {Uint32Array[]} ranks
 * @param {number} limit
 * @returns {{ births: Int32Array, deaths: Int32Array, lengths: Float64Array }}
 */
function projected({ axes: [x, y], multiplicities, count }, [xRanks, yRanks], limit) {
  const [births, deaths] = ["births", "deaths"].map((name) => room(name, Int32Array, count));
  const lengths = room("lengths", Float64Array, limit).fill(0);
  for (let i = 0; i < count; i++) {
    const birth = later(xRanks[x.births[i]], yRanks[y.births[i]]);
    const death = later(xRanks[x.deaths[i]], yRanks[y.deaths[i]]);
    lengths[birth] += multiplicities[i] * (death - birth);
    births[i] = birth;
    deaths[i] = death;
  }
  return { births, deaths, lengths };
}

/** @type {(a: number, b: number) => number} With no branch, which could not be predicted. */
const later = (a, b) => (a - ((a - b) & ((a - b) >> 31))) | 0;

/**
 * The distinct times at which the line reaches a value of either axis, and each value's rank.
 * @param {Panel} panel
 * @param {Line} line
 * @returns {{ times: Float64Array, ranks: Uint32Array[] }}
 */
function entries(panel, line) {
  const [xs, ys] = panel.axes.map(({ values }, axis) => {
    const reached = room(`reached ${axis}`, Float64Array, values.length);
    for (let i = 0; i < values.length; i++) reached[i] = reaches(line, axis, values[i]);
    return reached;
  });
  const [xRanks, yRanks] = [xs, ys].map(({ length }, axis) =>
    room(`ranks ${axis}`, Uint32Array, length),
  );
  const times = room("times", Float64Array, xs.length + ys.length);
  let count = 0;
  for (let i = 0, j = 0; i < xs.length || j < ys.length; count++) {
    const time = j === ys.length || (i < xs.length && xs[i] < ys[j]) ? xs[i] : ys[j];
    while (i < xs.length && xs[i] === time) xRanks[i++] = count;
    while (j < ys.length && ys[j] === time) yRanks[j++] = count;
    times[count] = time + 0;
  }
  return { times: times.subarray(0, count), ranks: [xRanks, yRanks] };
}

/**
 * A stable counting sort, by keys below `limit`.
 * @param {Uint32Array} items
 * @param {Uint32Array} keys
 * @param {number} limit
 * @returns {Uint32Array}
 */
function sortedBy(items, keys, limit) {
  const starts = new Uint32Array(limit + 1);
  for (let i = 0; i < items.length; i++) starts[keys[items[i]] + 1]++;
  for (let key = 0; key < limit; key++) starts[key + 1] += starts[key];
  const sorted = new Uint32Array(items.length);
  for (let i = 0; i < items.length; i++) sorted[starts[keys[items[i]]]++] = items[i];
  return sorted;
}

/** @type {(panel: Panel, view: View) => Float64Array[]} Each axis's values as shares of a view. */
export const sharesIn = (panel, view) =>
  panel.axes.map(({ values }, axis) => values.map((value) => shareOf(view[axis], value)));

/**
 * The dimension at the centre of each pixel, in rows from the bottom.
 * @param {Panel} panel
 * @param {View} view
 * @param {number} width
 * @param {number} height
 * @returns {Float64Array}
 */
export function hilbert(panel, view, width, height) {
  const [columns, rows] = panel.axes.map(({ values }, axis) => {
    const size = axis === 0 ? width : height;
    return values.map((value) =>
      clamp(Math.ceil(shareOf(view[axis], value) * size - 0.5), 0, size),
    );
  });
  const grid = new Float64Array(width * height);
  /** @type {(column: number, row: number, weight: number) => void} */
  const add = (column, row, weight) => {
    if (column < width && row < height) grid[row * width + column] += weight;
  };
  const [x, y] = panel.axes;
  for (let i = 0; i < panel.count; i++) {
    add(columns[x.births[i]], rows[y.births[i]], panel.multiplicities[i]);
    add(columns[x.deaths[i]], rows[y.deaths[i]], -panel.multiplicities[i]);
  }
  for (let row = 0; row < height; row++) {
    let left = 0;
    for (let i = row * width; i < (row + 1) * width; i++) {
      left += grid[i];
      grid[i] = row > 0 ? left + grid[i - width] : left;
    }
  }
  return grid;
}

/**
 * The length of each interval as a share of the whole view, and their order: first the rays,
 * earliest born first, and then the others, longest first.
 * @param {Panel} panel
 * @returns {Ranking}
 */
export function ranking(panel) {
  const STEPS = 1 << 20;
  const [[x, y], [xs, ys]] = [panel.axes, sharesIn(panel, panel.home)];
  const lengths = new Float64Array(panel.count);
  const keys = new Uint32Array(panel.count);
  for (let i = 0; i < panel.count; i++) {
    const [u, v] = [xs[x.births[i]], ys[y.births[i]]];
    const ray = x.values[x.deaths[i]] === Infinity;
    lengths[i] = ray ? Infinity : Math.max(xs[x.deaths[i]] - u, ys[y.deaths[i]] - v);
    const rank = ray ? clamp((u + v) / 2, 0, 0.999) : 2 - Math.sqrt(Math.min(lengths[i], 1));
    keys[i] = rank * STEPS;
  }
  const all = keys.map((_, i) => i);
  return { lengths, order: sortedBy(all, keys, 2 * STEPS + 1) };
}
