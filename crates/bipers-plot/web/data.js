// The diagram, its regions, the data and the settings, as src/page/ packs them into the page.

/** @typedef {[number, number]} Point */
/** @typedef {{ low: number, high: number, whole: boolean, knee?: number | null }} Span Past its knee it is logarithmic. */
/** @typedef {[Span, Span]} View A rectangle of grades. */
/** @typedef {{ label: string, descending: boolean, counts?: boolean }} Axis */
/** @typedef {{ label: string, colour: string, ink: string, paint: string, doubtful: boolean }} Badge */
/** @typedef {Float64Array[]} Staircase The `x` of each corner, rising, and the `y`. */

/**
 * Where a feature lies. A place is three shares of the data's box.
 * @typedef {object} Trace
 * @property {number} degree 0 for a component, 1 for a loop, and 2 for any higher cycle.
 * @property {boolean} thinned
 * @property {Float32Array} dots
 * @property {Float32Array} ends Two places for each edge.
 * @property {Uint32Array} pixels
 */

/**
 * @typedef {object} Feature
 * @property {Badge} badge
 * @property {string} name
 * @property {string} words How sure it is.
 * @property {number} size
 * @property {number} [rank] That of its region. The clusters of `bipers clusters` have none.
 * @property {Point | null} [anchor] The grade at which its badge is.
 * @property {Point[]} [lasts] The ranges of `x` and of `y` over which it lasts.
 */

/**
 * @typedef {object} Region
 * @property {number} rank Counted from 1.
 * @property {number} prominence
 * @property {Point[]} longest The ends of its longest bar.
 * @property {Staircase} births
 * @property {Staircase} deaths
 * @property {Feature} [feature] If it stands out, or may.
 */

/**
 * The regions of a degree.
 * @typedef {object} Reading
 * @property {View} window
 * @property {View | null} logarithmic The same on logarithmic axes.
 * @property {number} total The number of regions.
 * @property {number} held The number of them that the page holds.
 * @property {string} key How to read them.
 * @property {number} opacity
 */

/**
 * @typedef {object} Chart
 * @property {string} caption
 * @property {Axis & { span: Span }} scale
 * @property {[Badge | null, string][]} rows
 * @property {{ ends: Point[], colour: string, width: number }[]} strokes
 * @property {number | null} chance
 * @property {string[]} notes
 */

/**
 * What is said of a degree.
 * @typedef {object} Story
 * @property {string} headline
 * @property {string[]} remarks
 * @property {Feature[]} features
 * @property {Chart | null} chart
 * @property {boolean} cyclic Whether the first loop's phase colours the data.
 * @property {{ caption: string, cloud: number, packed: string,
 *   traces: { degree: number, thinned: boolean, counts: number[] }[] }[]} sights
 */

/** @typedef {{ caption: string, cloud: Cloud, traces: Trace[] }} Sight One way to show the data. */

/**
 * @typedef {{ kind: string, count: number, names: string[] | null, headers: string[], packed: string }} PackedTable
 * @typedef {PackedTable & { rows: Uint32Array, columns: Float64Array[] }} Table What is known of each point.
 */

/**
 * @typedef {object} PackedCloud
 * @property {(Axis & { span: Span })[]} axes The data's box.
 * @property {boolean} even Whether the axes share a unit.
 * @property {boolean} joined Whether a line joins the points.
 * @property {number[]} levels If `x` counts neighbours, those at which points enter.
 * @property {boolean} solid Whether there is a third coordinate.
 * @property {number | null} reach The share of the scale at which balls about the points meet.
 * @property {Point | null} image Its width and height, if the data is one.
 * @property {number} count The number of points or pixels.
 * @property {View | null} window What the grades of entry are shares of, if there are any.
 * @property {number | null} steps If those grades are rounded, to how many steps of the window.
 * @property {string[]} notes
 * @property {string} packed
 */

/**
 * @typedef {PackedCloud & { places: Float32Array, points: Uint32Array, greys: Uint8Array, counts: Uint32Array,
 *   entries: Float32Array[] }} Cloud
 */

/**
 * @typedef {object} Packed
 * @property {number | null} degree
 * @property {number} count The number of intervals off the diagonal.
 * @property {number} diagonal The number on it, which the page does not hold.
 * @property {Point} values The number of distinct values on each axis.
 * @property {View} home The view that holds the whole diagram.
 * @property {View | null} view The view to open with, if it is another.
 * @property {[Axis, Axis]} parameters
 * @property {string[] | null} flags Those that build its view, if any do.
 * @property {Reading | null} reading
 * @property {Story | null} story
 * @property {string} packed
 */

/**
 * @typedef {Record<"positive" | "negative" | "bar" | "ink" | "muted" | "rule" | "paper", string>
 *   & Record<"faint" | "dot" | "ball" | "absent", string>
 *   & Record<"quiet" | "vivid" | "image" | "wheel", string[]>} Style
 */

/**
 * @typedef {object} Settings
 * @property {string} title
 * @property {string[]} source
 * @property {Packed[]} panels
 * @property {Point | null} line
 * @property {string | null} sentences
 * @property {boolean} [namesRows] Whether those name rows of the data, as of a graph, which is not drawn.
 * @property {PackedCloud[] | null} data
 * @property {PackedTable | null} table
 * @property {boolean} regions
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

/** @typedef {Packed & { axes: Coordinates[], multiplicities: Float64Array, regions: Region[], features: Region[], sights: Sight[] }} Panel */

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

/** Reads the arrays of src/page/pack.rs, one after the other. */
class Words {
  #next = 0;

  /** @param {Uint8Array} bytes */
  constructor(bytes) {
    this.bytes = bytes;
  }

  /** @param {string} packed */
  static async of(packed) {
    const text = atob(packed);
    const deflated = new Uint8Array(text.length);
    for (let i = 0; i < text.length; i++) deflated[i] = text.charCodeAt(i);
    const stream = new Blob([deflated]).stream().pipeThrough(new DecompressionStream("deflate"));
    return new Words(new Uint8Array(await new Response(stream).arrayBuffer()));
  }

  /** @type {(count: number, size: number) => ArrayBuffer} Words that are stored a byte at a time. */
  take(count, size) {
    const [joined, { bytes }] = [new Uint8Array(count * size), this];
    let next = this.#next;
    for (let byte = 0; byte < size; byte++) {
      for (let i = byte; i < joined.length; i += size) joined[i] = bytes[next++];
    }
    this.#next = next;
    return joined.buffer;
  }

  /** @param {number} count */
  steps(count) {
    const numbers = new Uint32Array(this.take(count, 4));
    for (let i = 1; i < count; i++) numbers[i] += numbers[i - 1];
    return numbers;
  }

  /** @param {number} count */
  shares(count) {
    return new Float32Array(this.take(count, 4));
  }
}

/** @type {(numbers: Uint32Array) => number} */
const sumOf = (numbers) => numbers.reduce((sum, number) => sum + number, 0);

/** @type {(packed: Packed, clouds: Cloud[]) => Promise<Panel>} */
export async function unpack(packed, clouds) {
  const [words, { count, reading, story }] = [await Words.of(packed.packed), packed];
  const lists = packed.values.map((length) => new Float64Array(words.take(length, 8)));
  const axes = lists.map((values) => {
    const [births, deaths] = [words.steps(count), new Uint32Array(words.take(count, 4))];
    for (let i = 0; i < count; i++) deaths[i] += births[i];
    return { values, births, deaths };
  });
  const multiplicities = new Float64Array(words.take(count, 8));
  const regions = reading ? unpackRegions(reading, words, lists) : [];
  const features = (story?.features ?? []).map((feature) => {
    const none = [new Float64Array(), new Float64Array()];
    const region = regions.find(({ rank }) => rank === feature.rank);
    const blank = { rank: 0, prominence: 0, longest: [], births: none, deaths: none };
    return Object.assign(region ?? blank, { feature });
  });
  const sights = (story?.sights ?? []).map(async (sight) => {
    const own = await Words.of(sight.packed);
    const traces = sight.traces.map(({ counts, ...told }) => ({
      ...told,
      dots: own.shares(3 * counts[0]),
      ends: own.shares(6 * counts[1]),
      pixels: own.steps(counts[2]),
    }));
    return { caption: sight.caption, cloud: clouds[sight.cloud], traces };
  });
  return { ...packed, axes, multiplicities, regions, features, sights: await Promise.all(sights) };
}

/** @type {(packed: PackedTable) => Promise<Table>} */
export async function unpackTable(packed) {
  const [words, { count, headers }] = [await Words.of(packed.packed), packed];
  const rows = words.steps(count);
  return { ...packed, rows, columns: headers.map(() => new Float64Array(words.take(count, 8))) };
}

/** @type {(reading: Reading, words: Words, lists: Float64Array[]) => Region[]} */
function unpackRegions({ held }, words, lists) {
  const ranks = words.steps(held);
  const numbers = new Float64Array(words.take(5 * held, 8));
  const lengths = words.steps(2 * held);
  const corners = lists.map((values) =>
    Float64Array.from(words.steps(sumOf(lengths)), (at) => values[at]),
  );
  let next = 0;
  return Array.from(ranks, (rank, index) => {
    const [prominence, a, b, c, d] = numbers.subarray(5 * index, 5 * index + 5);
    const [births, deaths] = [0, 1].map((end) => {
      const start = next;
      next += lengths[2 * index + end];
      return corners.map((values) => values.subarray(start, next));
    });
    /** @type {Point[]} */
    const longest = [
      [a, b],
      [c, d],
    ];
    return { rank: rank + 1, prominence, longest, births, deaths };
  });
}

/** @type {(packed: PackedCloud) => Promise<Cloud>} */
export async function unpackCloud(packed) {
  const [words, { image, count }] = [await Words.of(packed.packed), packed];
  const greys = new Uint8Array(words.take(image ? count : 0, 1));
  const places = words.shares(image ? 0 : 3 * count);
  const points = words.steps(image ? 0 : count);
  const counts = words.steps(count);
  const entries = [0, 1].map(() => words.shares(sumOf(counts)));
  return { ...packed, greys, places, points, counts, entries };
}

/** @type {(panel: Panel, index: number, end: "births" | "deaths") => Point} */
export const gradeOf = ({ axes: [x, y] }, index, end) => [
  x.values[x[end][index]],
  y.values[y[end][index]],
];

/** @type {(value: number, low: number, high: number) => number} */
export const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

/** @type {(span: Span, value: number) => number} */
const warp = ({ knee }, value) => (knee ? Math.asinh(value / knee) : value);

/** @type {(span: Span, value: number) => number} From 0 to 1, with `-inf` at the low end. */
export function shareOf(span, value) {
  if (value === -Infinity) return 0;
  const low = warp(span, span.low);
  return clamp((warp(span, value) - low) / (warp(span, span.high) - low), -1e12, 1e12);
}

/** @type {(span: Span, share: number) => number} */
export function valueAt(span, share) {
  const low = warp(span, span.low);
  const warped = low + share * (warp(span, span.high) - low);
  return span.knee ? span.knee * Math.sinh(warped) : warped;
}

/** @type {(view: View, grade: Point) => Point} */
export const placeOf = (view, [x, y]) => [shareOf(view[0], x), shareOf(view[1], y)];

/** @type {(view: View, place: Point) => Point} */
export const gradeAt = (view, [x, y]) => [valueAt(view[0], x), valueAt(view[1], y)];
