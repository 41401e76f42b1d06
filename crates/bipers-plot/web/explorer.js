// The state of the page, the ways it can change, and its drawing, at most once a frame.

/** @import { Panel, Point, Span, View } from "./data.js" */
/** @import { Line } from "./line.js" */
/** @import { Filters, Stroke } from "./plane.js" */
/** @import { Bar } from "./query.js" */
import { BarcodePlot } from "./barcode.js";
import { clamp, element, placeOf, settings, style, valueAt } from "./data.js";
import { Frame } from "./frame.js";
import { crossing, lineAt, lineThrough, pointAt } from "./line.js";
import { drawStroke, Plane } from "./plane.js";
import { slice } from "./query.js";

/** The most rows of bars that run along the line. */
const LANES = 7;

export class Explorer {
  screen = new Frame(element("plane", HTMLCanvasElement));
  plane = new Plane(document.createElement("canvas"));
  barcode = new BarcodePlot(element("barcode", HTMLCanvasElement));
  /** @type {Filters} */
  filters = {
    intervals: settings.intervals,
    hilbert: settings.hilbert,
    minLength: settings.minLength,
  };
  /** @type {{ stroke?: Stroke | null, bar?: Bar | null }} What the pointer is on. */
  marked = {};
  /** @type {Bar[] | null} */
  #bars = null;
  #stale = true;
  #due = false;

  /**
   * @param {Panel} panel
   * @param {() => void} drawn Called after each picture.
   */
  constructor(panel, drawn) {
    this.panel = panel;
    this.view = panel.view ?? panel.home;
    this.line = (settings.line && lineAt(...settings.line)) ?? diagonal(this.view);
    this.drawn = drawn;
  }

  /** @returns {Bar[]} The whole barcode along the line. */
  get bars() {
    this.#bars ??= slice(this.panel, this.line);
    return this.#bars;
  }

  /** @param {Line | null} line */
  setLine(line) {
    if (!line) return;
    this.line = line;
    this.#bars = null;
    this.mark({});
  }

  /** @type {(place: Point, heading: Point) => void} Lays the line in the unit square. */
  steer(place, [dx, dy]) {
    if (dx <= 0 && dy <= 0) return;
    this.#keepInView(lineThrough(this.view, place, [Math.max(dx, 0), Math.max(dy, 0)]));
  }

  /** @param {Point} place Moves the line to a place of the unit square, at the same angle. */
  shift(place) {
    const { view, line } = this;
    const [dx, dy] = view.map(({ low, high }, axis) => line.direction[axis] / (high - low));
    this.#keepInView(lineThrough(view, place, [dx, dy], line.angle));
  }

  /** @param {Line | null} line */
  #keepInView(line) {
    const ends = line && this.ends(line);
    if (ends && Math.hypot(ends[1][0] - ends[0][0], ends[1][1] - ends[0][1]) > 0.1) {
      this.setLine(line);
    }
  }

  /** @param {Panel} panel The line stays, and a zoomed view too, so that degrees can be compared. */
  setPanel(panel) {
    const zoomed = this.view !== this.panel.home;
    this.panel = panel;
    this.#bars = null;
    if (zoomed) this.setView(this.view);
    else this.reset();
  }

  reset() {
    this.setView(this.panel.home);
    if (this.panel.count > 0 && !this.ends()) this.setLine(diagonal(this.view));
  }

  /** @param {View} view */
  setView(view) {
    this.view = view;
    this.#stale = true;
    this.mark({});
  }

  /**
   * Magnifies the view, and moves what is at one place of its unit square to another.
   * @param {number} factor
   * @param {Point} from
   * @param {Point} to
   */
  zoom(factor, from = [0.5, 0.5], to = from) {
    const [x, y] = this.view.map((span, axis) => {
      const [low, high] = [0, 1].map((end) =>
        valueAt(span, from[axis] + (end - to[axis]) / factor),
      );
      return { ...span, low, high };
    });
    /** @type {(span: Span, home: Span) => boolean} */
    const sound = ({ low, high }, home) =>
      high - low > Math.max(-low * 1e-11, high * 1e-11, 1e-300) &&
      high - low < Math.min((home.high - home.low) * 1e6, 1e301);
    if (sound(x, this.panel.home[0]) && sound(y, this.panel.home[1])) this.setView([x, y]);
  }

  /** @param {Partial<Filters>} filters */
  filter(filters) {
    Object.assign(this.filters, filters);
    this.setView(this.view);
  }

  /** @param {Explorer["marked"]} marked */
  mark(marked) {
    this.marked = marked;
    if (this.#due) return;
    this.#due = true;
    requestAnimationFrame(() => {
      this.#due = false;
      this.draw(devicePixelRatio, true);
      this.drawn();
    });
  }

  /** @returns {Point[] | null} Where a line enters and leaves the view's unit square. */
  ends(line = this.line) {
    const times = this.panel.count > 0 ? crossing(line, this.view) : null;
    return times?.map((time) => placeOf(this.view, pointAt(line, time))) ?? null;
  }

  /** @returns {Point[]} The pixels of the two handles that turn the line, if it is in view. */
  handles() {
    const [from, to] = this.ends()?.map((end) => this.plane.pixel(end)) ?? [];
    if (!from) return [];
    const inset = Math.min(22 / Math.hypot(to[0] - from[0], to[1] - from[1]), 0.2);
    return [inset, 1 - inset].map((share) => [
      from[0] + share * (to[0] - from[0]),
      from[1] + share * (to[1] - from[1]),
    ]);
  }

  /** @type {(density: number, handles: boolean) => void} */
  draw(density, handles) {
    const { screen, plane, barcode, panel, view, line, bars, marked } = this;
    for (const frame of [screen, barcode]) {
      frame.clear([frame.canvas.clientWidth, frame.canvas.clientHeight], density);
    }
    if (this.#stale || plane.density !== density || `${plane.outer}` !== `${screen.outer}`) {
      plane.clear(screen.outer, density);
      plane.draw(panel, view, this.filters);
      this.#stale = false;
    }
    const { left, top, width, height, canvas } = plane;
    Object.assign(screen, { left, top, width, height });
    screen.context.drawImage(canvas, 0, 0, canvas.width / density, canvas.height / density);
    if (panel.count === 0) {
      Object.assign(barcode, { rows: [], note: "" });
      return;
    }
    const { minLength } = this.filters;
    barcode.draw({ line, bars, view, home: panel.home, minLength }, marked.bar ?? null);
    if (marked.stroke) {
      const { from, to, pen, dotted } = marked.stroke;
      screen.line(from, to, { colour: style.paper, width: pen.width + 6 });
      const bold = { ...pen, width: pen.width + 1.5, opacity: 1 };
      drawStroke(screen, { from, to, pen: bold, dotted });
    }
    screen.clipped(() => this.#drawLine());
    for (const handle of handles ? this.handles() : []) {
      screen.line(handle, handle, { colour: style.ink, width: 15 });
      screen.line(handle, handle, { colour: style.paper, width: 11 });
    }
  }

  /** Draws the line, with its bars in lanes on the side that has more room. */
  #drawLine() {
    const { screen, line, view } = this;
    const [times, ends] = [crossing(line, view), this.ends()];
    if (!times || !ends) return;
    const [from, to] = ends.map((end) => screen.pixel(end));
    const length = Math.hypot(to[0] - from[0], to[1] - from[1]);
    const side = ends[0][1] + ends[1][1] - ends[0][0] - ends[1][0] > 0.6 ? -1 : 1;
    const [dx, dy] = [0, 1].map((axis) => (to[axis] - from[axis]) / length);
    /** @type {number[][][]} The stretches that are taken, in pixels along the line. */
    const lanes = Array.from({ length: LANES }, () => []);
    const placed = this.barcode.rows.flatMap((bar) => {
      const [start, end] = [bar.birth, bar.death].map(
        (time) => clamp((time - times[0]) / (times[1] - times[0]), 0, 1) * length,
      );
      const lane = lanes.findIndex((taken) =>
        taken.every(([a, b]) => b + 5 < start || end + 5 < a),
      );
      if (lane < 0 || end - start < 3) return [];
      lanes[lane].push([start, end]);
      const gap = side * (7 + 5 * lane);
      /** @type {(along: number) => Point} */
      const at = (along) => [from[0] + along * dx + gap * dy, from[1] + along * dy - gap * dx];
      return [{ bar, start: at(start), end: at(end) }];
    });
    const halo = { colour: style.paper, width: 5.2, opacity: 0.85 };
    for (const { start, end } of placed) screen.line(start, end, halo);
    screen.line(from, to, halo);
    screen.line(from, to, { colour: style.ink, width: 2 });
    for (const { bar, start, end } of placed) {
      const pen = { colour: bar === this.marked.bar ? style.ink : style.bar, width: 3 };
      if (bar.death === Infinity) screen.arrow(start, end, pen);
      else screen.line(start, end, pen);
    }
  }
}

/** @type {(view: View) => Line} */
function diagonal(view) {
  const level = valueAt(view[1], 0.5);
  /** @type {Line} */
  const horizontal = { angle: 0, offset: level, origin: [0, level], direction: [1, 0] };
  return lineThrough(view, [0.5, 0.5], [1, 1]) ?? horizontal;
}
