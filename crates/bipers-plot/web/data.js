// The diagram and the settings, as src/page.rs packs them into the page.

/** @typedef {[number, number]} Point */
/** @typedef {{ low: number, high: number, whole: boolean }} Span */
/** @typedef {[Span, Span]} View A rectangle of grades. */
/** @typedef {{ label: string, descending: boolean }} Axis */

/**
 * @typedef {object} Packed
 * @property {number | null} degree
 * @property {number} count The number of intervals off the diagonal.
 * @property {number} diagonal The number on it, which the page does not hold.
 * @property {Point} values The number of distinct values on each axis.
 * @property {View} home The view that holds the whole diagram.
 * @property {View | null} view The view to open with, if it is another.
 * @property {string} packed
 */

/**
 * @typedef {Record<"positive" | "negative" | "bar" | "ink" | "muted" | "rule" | "paper", string>
 *   & { quiet: string[], vivid: string[] }} Style
 */

/**
 * @typedef {object} Settings
 * @property {string} title
 * @property {[Axis, Axis]} axes
 * @property {Packed[]} panels
 * @property {Point | null} line
 * @property {boolean} intervals
 * @property {boolean} hilbert
 * @property {number} minLength
 * @property {number | null} maxIntervals
 * @property {Style} style
 */

/**
 * One axis of the intervals: its distinct values, ascending, and each end's place among them.
 * @typedef {{ values: Float64Array, births: Uint32Array, deaths: Uint32Array }} Coordinates
 */

/** @typedef {Packed & { axes: Coordinates[], multiplicities: Float64Array }} Panel */

/**
 * @template {HTMLElement} T
 * @param {string} id
 * @param {new () => T} kind
 * @returns {T}
 */
export function element(id, kind) {
  const found = document.getElementById(id);
  if (!(found instanceof kind)) throw new Error(`the page has no ${id}`);
  return found;
}

/** @type {Settings} */
export const settings = JSON.parse(element("data", HTMLScriptElement).text);
export const style = settings.style;

/**
 * @param {Packed} packed
 * @returns {Promise<Panel>}
 */
export async function unpack(packed) {
  const text = atob(packed.packed);
  const deflated = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) deflated[i] = text.charCodeAt(i);
  const stream = new Blob([deflated]).stream().pipeThrough(new DecompressionStream("deflate"));
  const bytes = new Uint8Array(await new Response(stream).arrayBuffer());

  let next = 0;
  /** @type {(count: number, size: number) => ArrayBuffer} Words that are stored a byte at a time. */
  const words = (count, size) => {
    const joined = new Uint8Array(count * size);
    for (let byte = 0; byte < size; byte++) {
      for (let i = byte; i < joined.length; i += size) joined[i] = bytes[next++];
    }
    return joined.buffer;
  };
  const lists = packed.values.map((count) => new Float64Array(words(count, 8)));
  const axes = lists.map((values) => {
    const births = new Uint32Array(words(packed.count, 4));
    const deaths = new Uint32Array(words(packed.count, 4));
    for (let i = 0; i < packed.count; i++) {
      if (i > 0) births[i] += births[i - 1];
      deaths[i] += births[i];
    }
    return { values, births, deaths };
  });
  return { ...packed, axes, multiplicities: new Float64Array(words(packed.count, 8)) };
}

/** @type {(panel: Panel, index: number, end: "births" | "deaths") => Point} */
export const gradeOf = ({ axes: [x, y] }, index, end) => [
  x.values[x[end][index]],
  y.values[y[end][index]],
];

/** @type {(value: number, low: number, high: number) => number} */
export const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

/** @type {(span: Span, value: number) => number} From 0 to 1, with `-inf` at the low end. */
export const shareOf = ({ low, high }, value) =>
  value === -Infinity ? 0 : clamp((value - low) / (high - low), -1e12, 1e12);

/** @type {(span: Span, share: number) => number} */
export const valueAt = ({ low, high }, share) => low + share * (high - low);

/** @type {(view: View, grade: Point) => Point} */
export const placeOf = (view, [x, y]) => [shareOf(view[0], x), shareOf(view[1], y)];

/** @type {(view: View, place: Point) => Point} */
export const gradeAt = (view, [x, y]) => [valueAt(view[0], x), valueAt(view[1], y)];
