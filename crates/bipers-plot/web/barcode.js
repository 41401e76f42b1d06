// The barcode beside the plane, over an axis for the time along the line and one for each parameter.

/** @import { Panel, Point, Region, Span, View } from "./data.js" */
/** @import { Line } from "./line.js" */
/** @import { Bar } from "./query.js" */
/** @import { Scale } from "./text.js" */
import { clamp, shareOf, style, valueAt } from "./data.js";
import { Frame } from "./frame.js";
import { crossing, pointAt, reaches } from "./line.js";
import { badgeOf, barOf } from "./regions.js";
import { account, counted, percent, shown, typeset } from "./text.js";

/** The height that each axis takes. */
const AXIS = 42;
/** So many of the longest bars are searched for those of the features. */
const SEARCHED = 300;

/** @typedef {{ line: Line, bars: Bar[], view: View, panel: Panel, minLength: number, regions: Region[] | null, pinned?: Region }} Cut */

export class BarcodePlot extends Frame {
  /** @type {Bar[]} The bars that are drawn, longest first. */
  rows = [];
  pitch = 1;
  note = "";
  /** @type {Map<Bar, Region>} The bars of the features, and of any other region that is lit. */
  owners = new Map();
  /** @type {(Cut & { span: Span }) | null} */
  #cut = null;
  /** @type {{ state: unknown[], inView: Bar[], long: number, longest: Bar[] }} Pointing leaves it as it is. */
  #sifted = { state: [], inView: [], long: 0, longest: [] };

  /** @type {(cut: Cut, marked: Bar | null, lit?: Region) => void} */
  draw(cut, marked, lit) {
    const { line, bars, view, panel } = cut;
    const span = { ...timesOf(cut), knee: line.angle === 90 ? view[1].knee : null };
    this.#cut = { ...cut, span };
    const scales = scalesOf(line, span, view, panel);
    this.inset({ left: 16, top: 28, right: 36, bottom: 3 * AXIS });
    this.height += (3 - scales.length) * AXIS;
    const [across] = panel.parameters;
    const where =
      line.angle === 90 && across.counts
        ? `${shown(line.origin[0], across)} ${across.label}`
        : `angle ${line.angle}°, offset ${typeset(`${line.offset}`)}`;
    this.text([this.left, 17], `Barcode at ${where}`, { room: this.width });
    for (const [share] of this.ticksAcross(scales[0])) {
      const x = Math.floor(this.left + share * this.width) + 0.5;
      this.line([x, this.top], [x, this.top + this.height], { colour: style.rule, width: 1 });
    }

    this.owners.clear();
    if (bars.some((bar) => bar.multiplicity < 0)) {
      this.rows = [];
      this.note = "Some bars come out negative: this is not a whole diagram.";
    } else {
      this.#choose(cut, span, lit);
    }
    const dims = this.rows.some((bar) => lit && this.owners.get(bar) === lit);
    if (this.rows.length === 0) this.message("No bars");
    this.pitch = Math.min((this.height - 8) / Math.max(this.rows.length, 1), 18);
    const thickness = Math.min(this.pitch * 0.62, 8);
    this.context.lineCap = "butt";
    this.rows.forEach((bar, index) => {
      const y = this.top + 4 + this.pitch * (index + 0.5);
      const [from, to] = [bar.birth, bar.death].map(
        (time) => this.left + clamp(shareOf(span, time), 0, 1) * this.width,
      );
      const owner = this.owners.get(bar);
      const chosen = lit !== undefined && owner === lit;
      const width = chosen ? Math.max(1.3 * thickness, 7) : thickness;
      const pen = { colour: this.colourOf(bar, marked), width, opacity: dims && !chosen ? 0.3 : 1 };
      if (bar.death === Infinity) this.arrow([from, y], [to, y], pen, Math.max(2 * thickness, 6));
      else this.line([from, y], [Math.max(to, from + 0.8), y], pen);
      const words = owner?.feature ? [badgeOf(owner).label] : [];
      if (bar.multiplicity > 1) words.push(`×${counted(bar.multiplicity)}`);
      const colour = owner ? style.ink : style.muted;
      const [label, edge] = [words.join(" "), this.left + this.width];
      const after = to + 6 + this.measure(label, 11) < edge ? to : edge;
      if (label) this.text([after + 4, y + 4], label, { size: 11, colour });
    });
    this.outline(this.left, this.top, this.width, this.height);
    scales.forEach((scale, index) => {
      this.axisAcross(scale, this.top + this.height + index * AXIS, 12);
    });
  }

  /** @type {(pixel: Point) => Bar | null} */
  barAt([, y]) {
    return this.rows[Math.floor((y - this.top - 4) / this.pitch)] ?? null;
  }

  /** @type {(pixel: Point) => Point | undefined} The grade of the line that a pixel stands over. */
  gradeAt(pixel) {
    const [cut, [share]] = [this.#cut, this.place(pixel)];
    return cut && share >= 0 && share <= 1
      ? pointAt(cut.line, valueAt(cut.span, share))
      : undefined;
  }

  /** @type {(bar: Bar, marked?: Bar | null) => string} */
  colourOf(bar, marked) {
    const owner = this.owners.get(bar);
    if (owner) return badgeOf(owner).colour;
    return bar === marked ? style.ink : this.#cut?.regions ? style.dot : style.bar;
  }

  /** @type {(bar: Bar) => Region | undefined} */
  regionOf(bar) {
    const [cut, owner] = [this.#cut, this.owners.get(bar)];
    if (owner || !cut?.regions) return owner;
    const others = cut.regions.filter(({ feature }) => !feature);
    return likest(others, (region) => likeness(barOf(region, cut.line), bar, cut.span));
  }

  /**
   * Gives a region its bar among some, as `owners` in src/cut.rs does.
   * @param {Region} region
   * @param {Bar[]} bars
   * @param {Line} line
   * @param {Span} span
   * @returns {Bar | undefined}
   */
  #barFor(region, bars, line, span) {
    const own = barOf(region, line);
    const alike = likest(bars, (bar) => likeness(own, bar, span));
    const lasts = region.feature?.lasts;
    if (alike || !lasts) return alike;
    // Whatever its region is like, a feature has a class all across its rectangle.
    const [from, to] = [Math.max, Math.min].map((last, end) =>
      last(...lasts.map((range, axis) => reaches(line, axis, range[end]))),
    );
    const across = bars.filter((bar) => bar.birth <= from && bar.death >= Math.min(to, span.high));
    return from < to ? likest(across, (bar) => 1 + likeness(own, bar, span)) : undefined;
  }

  /** @type {(cut: Cut, span: Span, lit?: Region) => void} Keeps the features' bars, and the longest. */
  #choose({ line, bars, view, panel, minLength, regions, pinned }, span, lit) {
    const state = [bars, view, minLength];
    if (state.some((part, index) => part !== this.#sifted.state[index])) {
      const rates = panel.home.map(({ low, high }, axis) => line.direction[axis] / (high - low));
      const least = minLength / Math.max(...rates);
      const inView = bars.filter((bar) => bar.birth < span.high && bar.death > span.low);
      const long = inView.filter((bar) => bar.death - bar.birth >= least);
      this.#sifted = { state, inView, long: long.length, longest: longestOf(long, SEARCHED) };
    }
    const [{ inView, long }, pool] = [this.#sifted, [...this.#sifted.longest]];
    for (const region of new Set(regions ? [...panel.features, pinned, lit] : [])) {
      if (!region) continue;
      const free = (region === pinned ? [...new Set([...pool, ...inView])] : pool).filter(
        (bar) => !this.owners.has(bar),
      );
      let bar = this.#barFor(region, free, line, span);
      if (region === pinned) bar ??= this.#barFor(region, pool, line, span);
      if (!bar) continue;
      if (!pool.includes(bar)) pool.push(bar);
      if (bar.multiplicity > 1 && region.feature) {
        // Features whose bars coincide still have a row each.
        const [row, rest] = [pool.indexOf(bar), { ...bar, multiplicity: bar.multiplicity - 1 }];
        bar = { ...bar, multiplicity: 1 };
        pool.splice(row, 1, bar, rest);
      }
      this.owners.set(bar, region);
    }
    /** @type {(pitch: number) => number} */
    const room = (pitch) => Math.floor((this.height - 8) / pitch);
    // A row needs more height if it may carry a label.
    const labelled = regions || pool.slice(0, room(4)).some((bar) => bar.multiplicity > 1);
    /** @type {(bar: Bar) => number} */
    const claim = (bar) => {
      const owner = this.owners.get(bar);
      return owner && owner === pinned ? 2 : owner?.feature ? 1 : 0;
    };
    const kept = new Set(
      pool.toSorted((a, b) => claim(b) - claim(a)).slice(0, room(labelled ? 11 : 4)),
    );
    this.rows = pool.filter((bar) => kept.has(bar));
    this.note = account(bars.length, "bar", [
      [bars.length - inView.length, "outside the view"],
      [inView.length - long, `under ${percent(minLength)} of the axes`],
      [long - this.rows.length, "shorter than these"],
    ]);
    if (!crossing(line, view)) this.note += " The line misses the view: double-click to place it.";
  }
}

/** @type {(times: Point, bar: Bar, span: Span) => number} The share of their times in view that both have. */
function likeness(times, { birth, death }, { low, high }) {
  const [a, b, c, d] = [...times, birth, death].map((time) => clamp(time, low, high));
  return a < b ? (Math.min(b, d) - Math.max(a, c)) / (Math.max(b, d) - Math.min(a, c)) : 0;
}

/** @type {<T>(items: T[], score: (item: T) => number) => T | undefined} The first best, if over half. */
function likest(items, score) {
  const scores = items.map(score);
  const best = Math.max(0, ...scores);
  return best > 0.5 ? items[scores.indexOf(best)] : undefined;
}

/** @type {(bars: Bar[], count: number) => Bar[]} */
function longestOf(bars, count) {
  /** @type {(bar: Bar) => number} Of bars that never die, the first born is the longest. */
  const length = (bar) => Math.min(bar.death - bar.birth, Number.MAX_VALUE);
  const lengths = new Float64Array(bars.map(length)).sort();
  const least = lengths[Math.max(bars.length - count, 0)];
  const long = bars.filter((bar) => length(bar) >= least);
  return long.sort((a, b) => length(b) - length(a)).slice(0, count);
}

/**
 * The times that the line spends in view and, unless the view is zoomed, all that the bars need.
 * @param {Cut} cut
 * @returns {Span}
 */
function timesOf({ line, bars, view, panel }) {
  const times = crossing(line, view);
  let [low, high] = times ?? [Infinity, -Infinity];
  if (!times || view === panel.home) {
    let last = -Infinity;
    for (const { birth, death } of bars) {
      if (birth < low && birth > -Infinity) low = birth;
      last = Math.max(last, death < Infinity ? death : birth);
    }
    high = Math.max(high, last + (last - low) * 0.05);
  }
  return Number.isFinite(high - low) ? spanning(low, high, false) : spanning(0, 1, false);
}

/** @type {(low: number, high: number, whole: boolean) => Span} Wider than rounding error. */
function spanning(low, high, whole) {
  const least = Math.max(-low * 1e-12, high * 1e-12, 1e-300);
  return high - low < least
    ? { low: low - least, high: high + least, whole }
    : { low, high, whole };
}

/** @type {(line: Line, span: Span, view: View, panel: Panel) => Scale[]} */
function scalesOf(line, span, view, panel) {
  const [from, to] = [pointAt(line, span.low), pointAt(line, span.high)];
  const moving = [0, 1].filter((axis) => from[axis] < to[axis] && to[axis] - from[axis] < Infinity);
  const parameters = moving.map((axis) => ({
    ...panel.parameters[axis],
    span: { ...spanning(from[axis], to[axis], view[axis].whole), knee: span.knee },
  }));
  // On an upright line, the position is just `y`.
  if (span.knee && parameters.length > 0) return parameters;
  return [{ label: "position along the line", descending: false, span }, ...parameters];
}
