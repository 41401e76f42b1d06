// The state of the page, the ways it can change, and its drawing, at most once a frame.

/** @import { Cloud, Panel, Point, Region, Span, View } from "./data.js" */
/** @import { Line } from "./line.js" */
/** @import { Filters, Stroke } from "./plane.js" */
/** @import { Bar } from "./query.js" */
import { BarcodePlot } from "./barcode.js";
import { CloudPlot } from "./cloud.js";
import { clamp, element, placeOf, settings, style, valueAt } from "./data.js";
import { Frame } from "./frame.js";
import { crossing, lineAt, lineThrough, pointAt, reaches } from "./line.js";
import { drawStroke, Plane } from "./plane.js";
import { slice } from "./query.js";
import { RanksPlot } from "./ranks.js";
import { badgeOf, barOf, patchOf } from "./regions.js";

/** The most rows of bars that run along the line. */
const LANES = 7;

export class Explorer {
  screen = new Frame(element("plane", HTMLCanvasElement));
  plane = new Plane(document.createElement("canvas"));
  barcode = new BarcodePlot(element("barcode", HTMLCanvasElement));
  ranks = new RanksPlot(element("ranks", HTMLCanvasElement));
  /** @type {Filters} */
  filters = {
    regions: settings.regions,
    intervals: settings.intervals,
    hilbert: settings.hilbert,
    minLength: settings.minLength,
  };
  /** @type {{ stroke?: Stroke | null, bar?: Bar | null, region?: Region, grade?: Point }} What the pointer is on. */
  marked = {};
  /** @type {Region | undefined} What stays lit when the pointer is on no region. */
  pinned;
  /** @type {unknown[]} All that the picture of the data depends on, as it was last drawn. */
  #clouded = [];
  /** @type {Bar[] | null} */
  #bars = null;
  #stale = true;
  #due = false;

  /**
   * @param {Panel} panel
   * @param {Cloud | null} cloud
   * @param {() => void} drawn Called after each picture.
   */
  constructor(panel, cloud, drawn) {
    this.panel = panel;
    this.cloud = cloud && new CloudPlot(element("cloud", HTMLCanvasElement), cloud);
    this.view = panel.view ?? this.usual;
    this.line = (settings.line && lineAt(...settings.line)) ?? this.#firstLine();
    this.drawn = drawn;
  }

  /** @returns {View} The regions' window, or else the whole diagram. */
  get usual() {
    return (this.filters.regions ? this.panel.reading?.window : null) ?? this.panel.home;
  }

  /** @returns {Region | undefined} */
  get lit() {
    return this.marked.region ?? this.pinned;
  }

  /** @type {(region: Region) => Line | null} The line of its longest bar. */
  #lineOf({ longest }) {
    const window = this.panel.reading?.window;
    return window ? lineThrough(window, placeOf(window, longest[0]), [1, 1]) : null;
  }

  /** @returns {Line} Of the features' own lines, the one that shows all of them best. */
  #firstLine() {
    const features = this.filters.regions ? this.panel.features.slice(0, 20) : [];
    let [best, record] = [diagonal(this.view), 0];
    for (const line of features.map((region) => this.#lineOf(region))) {
      const times = line && crossing(line, this.view);
      if (!line || !times) continue;
      const bars = features.map((region) => barOf(region, line).map((at) => clamp(at, ...times)));
      const score = bars.reduce((sum, [from, to]) => sum + Math.sqrt(Math.max(to - from, 0)), 0);
      if (score > record) [best, record] = [line, score];
    }
    return best;
  }

  /** @param {Region} region Keeps it lit, and lays the line along its longest bar; or lets it go. */
  pin(region) {
    this.pinned = region === this.pinned ? undefined : region;
    this.setLine(this.pinned ? this.#lineOf(region) : null);
    this.mark({});
  }

  /** @param {number} step Moves the marked grade along the line, by a share of what is in view. */
  probe(step) {
    const [{ line, marked }, times] = [this, crossing(this.line, this.view)];
    if (!times) return;
    const [low, high] = times;
    const axis = line.direction[0] > line.direction[1] ? 0 : 1;
    const now = marked.grade ? reaches(line, axis, marked.grade[axis]) : (low + high) / 2;
    this.mark({ grade: pointAt(line, clamp(now + step * (high - low), low, high)) });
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
    const zoomed = this.view !== this.usual;
    this.panel = panel;
    this.pinned = undefined;
    this.#bars = null;
    if (zoomed) this.setView(this.view);
    else this.reset();
  }

  /** @param {View} view */
  reset(view = this.usual) {
    this.setView(view);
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
    const zoomed = this.view !== this.usual;
    Object.assign(this.filters, filters);
    this.setView(zoomed ? this.view : this.usual);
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
    const { screen, plane, barcode, panel, view, line, bars, marked, lit } = this;
    this.#drawCloud(density);
    for (const frame of [screen, barcode, this.ranks]) {
      frame.clear([frame.canvas.clientWidth, frame.canvas.clientHeight], density);
    }
    if (panel.reading) this.ranks.draw(panel.reading, lit);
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
    const regions = this.filters.regions && panel.reading ? panel.regions : null;
    const cut = { line, bars, view, home: panel.home, minLength, regions };
    barcode.draw(cut, marked.bar ?? null, regions ? lit : undefined);
    if (regions && !this.#isParallel()) {
      barcode.note += " Off the window's slope, a bar has the colour of the region most like it.";
    }
    if (regions && lit) {
      const [{ polygons }, { colour }] = [patchOf(screen, view, lit), badgeOf(lit)];
      Object.assign(screen.context, { fillStyle: style.paper, globalAlpha: 0.6 });
      screen.context.fillRect(left, top, width, height);
      screen.polygons(polygons, { fill: colour, opacity: 0.3, pen: { colour, width: 2.6 } });
    }
    if (marked.stroke) {
      const { from, to, pen, dotted } = marked.stroke;
      screen.line(from, to, { colour: style.paper, width: pen.width + 6 });
      const bold = { ...pen, width: pen.width + 1.5, opacity: 1 };
      drawStroke(screen, { from, to, pen: bold, dotted });
    }
    screen.clipped(() => this.#drawLine());
    for (const { region, badge } of plane.patches) {
      if (badge && (!lit || region === lit)) screen.badge(badge, badgeOf(region));
    }
    if (marked.grade && this.cloud) {
      const at = screen.pixel(placeOf(view, marked.grade));
      screen.clipped(() => {
        screen.dots([at], 9, style.paper);
        screen.dots([at], 6, style.ink);
      });
    }
    for (const handle of handles ? this.handles() : []) {
      screen.line(handle, handle, { colour: style.ink, width: 15 });
      screen.line(handle, handle, { colour: style.paper, width: 11 });
    }
  }

  /** @returns {boolean} Whether the line has the window's slope, to the eye. */
  #isParallel() {
    const [x, y] = this.usual.map(
      ({ low, high }, axis) => this.line.direction[axis] / (high - low),
    );
    return Math.abs(x - y) < 0.01 * (x + y);
  }

  /** @param {number} density It is left as it is while the line is dragged. */
  #drawCloud(density) {
    const { cloud, panel, lit, marked } = this;
    if (!cloud) return;
    const { clientWidth, clientHeight } = cloud.canvas;
    const state = [clientWidth, clientHeight, density, panel, lit, marked.grade, cloud.turn];
    if (state.every((part, index) => part === this.#clouded[index])) return;
    this.#clouded = state;
    cloud.clear([clientWidth, clientHeight], density);
    cloud.draw({ features: panel.features, lit, grade: marked.grade });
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
    const { rows, owners } = this.barcode;
    const plain = !(this.filters.regions && this.panel.reading);
    const placed = rows
      .filter((bar) => plain || owners.has(bar))
      .flatMap((bar) => {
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
      const pen = { colour: this.barcode.colourOf(bar, this.marked.bar), width: 3 };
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
