// The state of the page, the ways it can change, and its drawing, at most once a frame.

/** @import { Panel, Point, Region, Sight, Span, Table, View } from "./data.js" */
/** @import { Line } from "./line.js" */
/** @import { Filters, Stroke } from "./plane.js" */
/** @import { Bar } from "./query.js" */
import { apart } from "./badges.js";
import { BarcodePlot } from "./barcode.js";
import { ChartPlot } from "./chart.js";
import { CloudPlot } from "./cloud.js";
import { clamp, element, gradeAt, placeOf, settings, style, valueAt } from "./data.js";
import { BADGE, Frame } from "./frame.js";
import { crossing, lineAt, lineThrough, pointAt, reaches, trackOf } from "./line.js";
import { drawStroke, Plane } from "./plane.js";
import { slice } from "./query.js";
import { badgeOf, barOf, patchOf } from "./regions.js";

/** The most rows of bars that run along the line. */
const LANES = 7;

export class Explorer {
  screen = new Frame(element("plane", HTMLCanvasElement));
  plane = new Plane(document.createElement("canvas"));
  barcode = new BarcodePlot(element("barcode", HTMLCanvasElement));
  chart = new ChartPlot(element("chart", HTMLCanvasElement));
  /** @type {Filters} */
  filters = {
    regions: settings.regions,
    intervals: settings.intervals,
    hilbert: settings.hilbert,
    logarithmic: true,
    minLength: settings.minLength,
  };
  /** @type {{ by?: Element, stroke?: Stroke | null, bar?: Bar | null, region?: Region, grade?: Point }} What the pointer is on. */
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
   * @param {Table | null} table
   * @param {() => void} drawn Called after each picture.
   */
  constructor(panel, table, drawn) {
    this.panel = panel;
    const sight = firstSight(panel);
    this.cloud = sight ? new CloudPlot(element("cloud", HTMLCanvasElement), sight, table) : null;
    this.view = panel.view ?? this.usual;
    /** @type {Line | null} The last line that was given in numbers, which a reset goes back to. */
    this.given = settings.line && lineAt(...settings.line);
    this.line = this.given ?? this.#firstLine();
    this.drawn = drawn;
  }

  /** @returns {View} The regions' window, or else the whole diagram. */
  get usual() {
    const [{ reading, home }, { regions, logarithmic }] = [this.panel, this.filters];
    return regions && reading ? (logarithmic && reading.logarithmic) || reading.window : home;
  }

  /** @returns {Region | undefined} */
  get lit() {
    return this.marked.region ?? this.pinned;
  }

  /**
   * A line that shows a region's bar: that of its longest or, on logarithmic axes, which would bend
   * that, the upright one at a feature's number of neighbours.
   * @param {Region} region
   * @returns {Line | null}
   */
  lineOf({ longest, feature }) {
    const [window, level] = [this.panel.reading?.window, feature?.lasts?.[0][0]];
    if (!window) return null;
    if (this.usual[0].knee && level !== undefined) return lineAt(90, 0 - level);
    return lineThrough(window, longest[0], widthsOf(window));
  }

  /** @returns {Line} Of the features' own lines, the one that shows all of them best. */
  #firstLine() {
    const [{ view }, features] = [
      this,
      this.filters.regions ? this.panel.features.slice(0, 20) : [],
    ];
    let [best, record] = [(view[0].knee && lineAt(90, 4)) || diagonal(view), 0];
    for (const line of features.map((region) => this.lineOf(region))) {
      const times = line && crossing(line, view);
      if (!line || !times) continue;
      const lengths = features.map((region) => {
        const [from, to] = barOf(region, line).map((at) => clamp(at, ...times));
        const [a, b] = [from, to].map((time) => placeOf(view, pointAt(line, time)));
        return from < to ? apart(a, b) : 0;
      });
      const score = lengths.reduce((sum, length) => sum + Math.sqrt(length), 0);
      if (score > record) [best, record] = [line, score];
    }
    return crossing(best, view) ? best : diagonal(view);
  }

  /**
   * Keeps a region lit; or lets it go, if it is kept already.
   * @param {Region | undefined} region
   * @param {boolean} lay Whether the line is laid through it, even if it has a bar as it is.
   */
  #pin(region, lay) {
    const { barcode } = this;
    this.pinned = region === this.pinned ? undefined : region;
    if (this.pinned && (lay || !barcode.rows.some((bar) => barcode.owners.get(bar) === region))) {
      this.setLine(this.lineOf(this.pinned));
      if (this.view !== this.usual) this.setView(this.usual);
    }
    this.mark({ ...this.marked, region: undefined });
  }

  pinMarked() {
    this.#pin(this.marked.region, false);
  }

  /** @param {Region | undefined} region Pins a feature from the list, and closes in on it. */
  choose(region) {
    this.#pin(region, true);
    this.cloud?.reveal(this.pinned ? this.panel.features.indexOf(this.pinned) : -1);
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

  /** @type {(pivot: Point, way: Point[]) => void} Lays the line in the unit square, along two places. */
  steer(pivot, way) {
    const [from, to] = way.map((place) => gradeAt(this.view, place));
    const direction = [0, 1].map((axis) => Math.max(to[axis] - from[axis], 0));
    if (direction.every((step) => step === 0)) return;
    this.#keepInView(lineThrough(this.view, gradeAt(this.view, pivot), direction));
  }

  /** @param {Point} place Moves the line to a place of the unit square, at the same angle. */
  shift(place) {
    const { view, line } = this;
    this.#keepInView(lineThrough(view, gradeAt(view, place), line.direction, line.angle));
  }

  /** @param {Line | null} line */
  #keepInView(line) {
    const track = line ? this.track(line) : [];
    if (track.length > 0 && apart(track[0], track[track.length - 1]) > 0.1) this.setLine(line);
  }

  /** @param {Panel} panel In one diagram, a zoomed view and a given line stay, for comparing. */
  setPanel(panel) {
    const [before, after] = [this.panel, panel].map((it) => `${it.flags} ${it.story?.remarks}`);
    const zoomed = before === after && this.view !== (this.panel.view ?? this.usual);
    Object.assign(this, { panel, pinned: undefined, marked: {} });
    this.#bars = null;
    const sight = firstSight(panel);
    if (sight) this.cloud?.show(sight);
    this.setView(zoomed ? this.view : (panel.view ?? this.usual));
    if (before !== after) this.given = null;
    const stays = before === after && (this.given || !this.view[0].knee);
    if (!stays || (!zoomed && this.track().length === 0)) this.setLine(this.#firstLine());
  }

  /** Goes back to how the degree opened. */
  reset() {
    this.setView(this.panel.view ?? this.usual);
    const { given } = this;
    this.setLine(given && this.track(given).length > 0 ? given : this.#firstLine());
  }

  showAll() {
    const [x, y] = this.usual.map((span, axis) => {
      const { low, high } = this.panel.home[axis];
      return {
        ...span,
        low: span.knee ? span.low : Math.min(low, span.low),
        high: axis === 0 && span.knee ? span.high : Math.max(high, span.high),
      };
    });
    this.setView([x, y]);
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
    this.setView(zoomed && !("logarithmic" in filters) ? this.view : this.usual);
  }

  /** @param {Explorer["marked"]} marked */
  mark(marked) {
    this.marked = marked;
    this.redraw();
  }

  /** @param {Element} source Forgets what it marked, unless another has marked something since. */
  release(source) {
    if (this.marked.by === source) this.mark({});
  }

  redraw() {
    if (this.#due) return;
    this.#due = true;
    requestAnimationFrame(() => {
      this.#due = false;
      this.draw(devicePixelRatio, true);
      this.drawn();
    });
  }

  /** @returns {Point[]} The way of a line through the view's unit square. */
  track(line = this.line) {
    return this.panel.count > 0 ? trackOf(line, this.view) : [];
  }

  /** @returns {Point[]} The pixels of the two handles that turn the line, clear of the badges. */
  handles() {
    const track = this.track().map((place) => this.plane.pixel(place));
    if (track.length === 0) return [];
    const most = 0.4 * apart(track[0], track[track.length - 1]);
    /** @type {(at: Point) => boolean} */
    const clear = (at) =>
      this.plane.patches.every(({ badge }) => !badge || apart(at, badge) > 2 * BADGE);
    return [track, track.toReversed()].map((way) => {
      const places = [22, 42, 62, 82, 102].map((inset) => along(way, Math.min(inset, most)));
      return places.find(clear) ?? places[0];
    });
  }

  /** @type {(density: number, handles: boolean) => void} */
  draw(density, handles) {
    const { screen, plane, barcode, panel, view, line, bars, marked, lit } = this;
    this.#drawCloud(density);
    for (const frame of [screen, barcode, this.chart]) {
      frame.clear([frame.canvas.clientWidth, frame.canvas.clientHeight], density);
    }
    if (panel.story?.chart) this.chart.draw(panel.story.chart, lit?.feature?.badge.label);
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
    const cut = { line, bars, view, panel, minLength, regions, pinned: this.pinned };
    barcode.draw(cut, marked.bar ?? null, regions ? lit : undefined);
    if (barcode.owners.size > 0 && !this.#isParallel()) {
      barcode.note += " A bar has the colour of the region that is most like it.";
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
    const window = this.panel.reading?.window ?? this.view;
    const [x, y] = widthsOf(window).map((width, axis) => this.line.direction[axis] / width);
    return Math.abs(x - y) < 0.01 * (x + y);
  }

  /** @param {number} density It is left as it is while the line is dragged. */
  #drawCloud(density) {
    const { cloud, panel, lit, marked } = this;
    if (!cloud) return;
    const { clientWidth, clientHeight } = cloud.canvas;
    const state = [
      clientWidth,
      clientHeight,
      density,
      cloud.sight,
      cloud.camera,
      lit,
      marked.grade,
    ];
    if (state.every((part, index) => part === this.#clouded[index])) return;
    this.#clouded = state;
    cloud.clear([clientWidth, clientHeight], density);
    cloud.draw({ panel, lit, pointed: marked.region, grade: marked.grade });
  }

  /** Draws the line, with its bars in lanes on the side that has more room. */
  #drawLine() {
    const { screen, line, view } = this;
    const [times, track] = [crossing(line, view), this.track()];
    if (!times) return;
    const ends = [track[0], track[track.length - 1]];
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
        const [birth, death] = [bar.birth, bar.death].map((time) => clamp(time, ...times));
        const way = trackOf(line, view, [birth, death]).map((place) => screen.pixel(place));
        const [start, end] = [way[0], way[way.length - 1]].map((at) => apart(from, at));
        const lane = lanes.findIndex((taken) =>
          taken.every(([a, b]) => b + 5 < start || end + 5 < a),
        );
        if (lane < 0 || end - start < 3) return [];
        lanes[lane].push([start, end]);
        const gap = side * (7 + 5 * lane);
        /** @type {(at: Point) => Point} */
        const beside = ([x, y]) => [x + gap * dy, y - gap * dx];
        return [{ bar, way: way.map(beside) }];
      });
    const halo = { colour: style.paper, width: 5.2, opacity: 0.85 };
    const whole = track.map((place) => screen.pixel(place));
    for (const way of [...placed.map((it) => it.way), whole]) screen.path(way, halo);
    screen.path(whole, { colour: style.ink, width: 2 });
    for (const { bar, way } of placed) {
      const pen = { colour: this.barcode.colourOf(bar, this.marked.bar), width: 3 };
      screen.path(way, pen);
      if (bar.death === Infinity)
        screen.arrow(along(way.toReversed(), 10), way[way.length - 1], pen);
    }
  }
}

/** @type {(panel: Panel) => Sight | undefined} A series opens against time. */
const firstSight = ({ sights }) => sights.find(({ cloud }) => cloud.joined) ?? sights[0];

/** @type {(view: View) => number[]} */
const widthsOf = (view) => view.map(({ low, high }) => high - low);

/** @type {(way: Point[], length: number) => Point} The pixel so far along a path, or its end. */
function along([from, ...rest], length) {
  const [to] = rest;
  if (!to) return from;
  const step = apart(from, to);
  if (step <= length) return along(rest, length - step);
  return [
    from[0] + ((to[0] - from[0]) * length) / step,
    from[1] + ((to[1] - from[1]) * length) / step,
  ];
}

/** @type {(view: View) => Line} */
function diagonal(view) {
  const level = valueAt(view[1], 0.5);
  /** @type {Line} */
  const horizontal = { angle: 0, offset: level, origin: [0, level], direction: [1, 0] };
  return lineThrough(view, gradeAt(view, [0.5, 0.5]), widthsOf(view)) ?? horizontal;
}
