// Numbers as a reader wants them, worded as in the figures.

/** @import { Axis, Span } from "./data.js" */
import { shareOf } from "./data.js";

/** @typedef {Axis & { span: Span }} Scale */

const thousands = new Intl.NumberFormat("en-US");

/** @type {(count: number) => string} */
export const counted = (count) => thousands.format(count);

/** @type {(share: number) => string} */
export const percent = (share) => `${Number((share * 100).toPrecision(share < 1 ? 2 : 3))}%`;

/** @type {(text: string) => string} */
export const typeset = (text) =>
  text.replace("e+", "e").replaceAll("-", "−").replace("Infinity", "∞");

/** @type {(value: number, axis?: Axis, digits?: number) => string} A stored value as the data's own. */
export function shown(value, axis, digits = 7) {
  const own = axis?.descending ? -value : value;
  // To have at least 2.3 neighbours is to have 3, and every point has 0.
  if (axis?.counts && Number.isFinite(own)) return `${Math.max(Math.ceil(own - 1e-9), 0)}`;
  return typeset(String(Number(own.toPrecision(digits))));
}

/**
 * How many things are drawn, and why the others are not.
 * @param {number} total
 * @param {string} noun
 * @param {[number, string][]} causes
 * @returns {string}
 */
export function account(total, noun, causes) {
  const all = `${counted(total)} ${noun}${total === 1 ? "" : "s"}`;
  const real = causes.filter(([count]) => count > 0);
  if (real.length === 0) return `${all}.`;
  const drawn = real.reduce((left, [count]) => left - count, total);
  const reasons = real.map(([count, cause]) => `${counted(count)} ${cause}`);
  return `Shows ${counted(drawn)} of ${all}. Left out: ${reasons.join("; ")}.`;
}

/**
 * At most about `most` round values, each with its share of the axis.
 * @param {Scale} scale
 * @param {number} most
 * @returns {[number, string][]}
 */
export function ticks(scale, most) {
  const rungs = ladder(scale, most);
  return rungs.length >= 3 ? rungs : evenTicks(scale, most);
}

/** @type {typeof ticks} On a logarithmic axis: 0, the powers of ten, and the multiples that fit. */
function ladder({ span, descending }, most) {
  const { knee } = span;
  if (!knee) return [];
  const powers = Array.from({ length: 9 }, (_, step) => Math.floor(Math.log10(knee)) + 8 - step);
  const rungs = [1, 3, 2, 5].flatMap((digit) => powers.map((power) => Number(`${digit}e${power}`)));
  /** @type {[number, string][]} */
  const all = [];
  for (const own of [0, ...rungs.filter((rung) => rung >= knee / 2)]) {
    const share = shareOf(span, descending ? -own : own);
    const clear = all.every(([other]) => Math.abs(other - share) * most >= 0.65);
    if (clear && share >= 0 && share <= 1) all.push([share, typeset(`${own}`)]);
  }
  return all;
}

/** @type {typeof ticks} */
function evenTicks({ span, descending, counts }, most) {
  const { low, high, whole } = span;
  const rough = Math.max((high - low) / most, whole && high - low >= 2 ? 1 : 0);
  const decade = Math.floor(Math.log10(rough));
  const found = [1, 2, 5].find((digit) => Number(`${digit}e${decade}`) >= rough);
  const [digit, power] = found ? [found, decade] : [1, decade + 1];
  const step = Number(`${digit}e${power}`);
  const plain = power >= -5 && Math.max(-low, high) < 1e7;
  /** @type {[number, string][]} */
  const all = [];
  for (let index = Math.ceil(low / step - 1e-9); index <= high / step + 1e-9; index++) {
    const stored = Number(`${index * digit}e${power}`);
    const own = descending ? 0 - stored : stored;
    const short = own === 0 || (Math.abs(own) >= 1 && Math.abs(own) < 1e7);
    const text = plain ? own.toFixed(Math.max(-power, 0)) : short ? `${own}` : own.toExponential();
    if (!counts || own >= 0) all.push([shareOf(span, stored), typeset(text)]);
  }
  return all;
}
