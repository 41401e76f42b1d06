// The barcode beside the plane, over an axis for the time along the line and one for each parameter.

/** @import { Point, Span, View } from "./data.js" */
/** @import { Line } from "./line.js" */
/** @import { Bar } from "./query.js" */
/** @import { Scale } from "./text.js" */
import { clamp, settings, shareOf, style } from "./data.js";
import { Frame } from "./frame.js";
import { crossing, pointAt } from "./line.js";
import { account, counted, percent, typeset } from "./text.js";

/** The height that each axis takes. */
const AXIS = 42;

/** @typedef {{ line: Line, bars: Bar[], view: View, home: View, minLength: number }} Cut */

export class BarcodePlot extends Frame {
  /** @type {Bar[]} The bars that are drawn, longest first. */
  rows = [];
  pitch = 1;
  note = "";

  /** @type {(cut: Cut, marked: Bar | null) => void} */
  draw(cut, marked) {
    const { line, bars, view } = cut;
    const span = timesOf(cut);
    const scales = scalesOf(line, span, view);
    this.inset({ left: 16, top: 28, right: 36, bottom: 3 * AXIS });
    this.height += (3 - scales.length) * AXIS;
    const heading = `Barcode at angle ${line.angle}°, offset ${typeset(`${line.offset}`)}`;
    this.text([this.left, 17], heading, { room: this.width });
    for (const [share] of this.ticksAcross(scales[0])) {
      const x = Math.floor(this.left + share * this.width) + 0.5;
      this.line([x, this.top], [x, this.top + this.height], { colour: style.rule, width: 1 });
    }

    if (bars.some((bar) => bar.multiplicity < 0)) {
      this.rows = [];
      this.note = "Some bars come out negative: this is not a whole diagram.";
    } else {
      this.#choose(cut, span);
    }
    if (this.rows.length === 0) this.message("No bars");
    this.pitch = Math.min((this.height - 8) / Math.max(this.rows.length, 1), 18);
    const thickness = Math.min(this.pitch * 0.62, 8);
    this.context.lineCap = "butt";
    this.rows.forEach((bar, index) => {
      const y = this.top + 4 + this.pitch * (index + 0.5);
      const [from, to] = [bar.birth, bar.death].map(
        (time) => this.left + clamp(shareOf(span, time), 0, 1) * this.width,
      );
      const pen = { colour: bar === marked ? style.ink : style.bar, width: thickness };
      if (bar.death === Infinity) this.arrow([from, y], [to, y], pen, Math.max(2 * thickness, 6));
      else this.line([from, y], [Math.max(to, from + 0.8), y], pen);
      if (bar.multiplicity > 1) {
        this.text([to + 4, y + 4], `×${counted(bar.multiplicity)}`, {
          size: 11,
          colour: style.muted,
        });
      }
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

  /** @type {(cut: Cut, span: Span) => void} Keeps the longest bars that there is room for. */
  #choose({ line, bars, view, home, minLength }, span) {
    const rates = home.map(({ low, high }, axis) => line.direction[axis] / (high - low));
    const least = minLength / Math.max(...rates);
    const inView = bars.filter((bar) => bar.birth < span.high && bar.death > span.low);
    const long = inView.filter((bar) => bar.death - bar.birth >= least);
    /** @type {(pitch: number) => number} */
    const room = (pitch) => Math.floor((this.height - 8) / pitch);
    this.rows = longestOf(long, room(4));
    // A row needs more height if it may carry a multiplicity.
    if (this.rows.some((bar) => bar.multiplicity > 1)) this.rows.splice(room(11));
    this.note = account(bars.length, "bar", [
      [bars.length - inView.length, "outside the view"],
      [inView.length - long.length, `under ${percent(minLength)} of the axes`],
      [long.length - this.rows.length, "shorter than these"],
    ]);
    if (!crossing(line, view)) this.note += " The line misses the view: double-click to place it.";
  }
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
function timesOf({ line, bars, view, home }) {
  const times = crossing(line, view);
  let [low, high] = times ?? [Infinity, -Infinity];
  if (!times || view === home) {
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

/** @type {(line: Line, span: Span, view: View) => Scale[]} */
function scalesOf(line, span, view) {
  const [from, to] = [pointAt(line, span.low), pointAt(line, span.high)];
  const moving = [0, 1].filter((axis) => from[axis] < to[axis] && to[axis] - from[axis] < Infinity);
  const parameters = moving.map((axis) => ({
    ...settings.axes[axis],
    span: spanning(from[axis], to[axis], view[axis].whole),
  }));
  return [{ label: "position along the line", descending: false, span }, ...parameters];
}
