// The data: its points or its image, what is present at a grade, and where each feature lies.

/** @import { Cloud, Panel, Point, Region, Sight, Span, Table, Trace } from "./data.js" */
/** @import { Discs } from "./speckle.js" */
import { apart, middleOf, settle } from "./badges.js";
import { clamp, placeOf, style, valueAt } from "./data.js";
import { BADGE, blend, distance, Frame } from "./frame.js";
import { contains } from "./regions.js";
import { speckle } from "./speckle.js";
import { counted, shown } from "./text.js";

/**
 * How the data is looked at.
 * @typedef {object} Camera
 * @property {number[][]} turn The ways right, up and out of the screen, in the data's coordinates.
 * @property {number[]} centre The place of the data's box that is in the middle of the frame.
 * @property {number} zoom
 */

/** @type {Camera} */
const UPRIGHT = {
  turn: [
    [1, 0, 0],
    [0, 1, 0],
    [0, 0, 1],
  ],
  centre: [0.5, 0.5, 0.5],
  zoom: 1,
};

/** The canvas is quick enough for data of so many points. */
const FEW = 2000;

/** @type {(channels: number[]) => string} */
const hex = (channels) => `#${channels.map((it) => it.toString(16).padStart(2, "0")).join("")}`;

/** The colours in one turn of a phase. */
const HUES = Array.from({ length: 24 }, (_, hue) => hex(blend(style.wheel, (hue + 0.5) / 24)));

/** @typedef {{ panel: Panel, lit?: Region, pointed?: Region, grade?: Point }} Showing */
/** @typedef {{ region: Region, trace: Trace, dots: Point[], ends: Point[], ground: Point[], badge: Point | null }} Traced */

export class CloudPlot extends Frame {
  note = "";
  camera = UPRIGHT;
  /** The pixels across the data's box, on each axis. */
  sides = [1, 1, 1];
  /** @type {Point[]} */
  #dots = [];
  /** @type {Traced[]} The largest first, so that none is hidden. */
  #traced = [];
  /** @type {unknown[]} All that those two depend on, as they were last projected. */
  #projected = [];
  #image = document.createElement("canvas");

  /**
   * @param {HTMLCanvasElement} canvas
   * @param {Sight} sight
   * @param {Table | null} table
   */
  constructor(canvas, sight, table) {
    super(canvas);
    this.sight = sight;
    this.table = table;
  }

  get cloud() {
    return this.sight.cloud;
  }

  /** @param {Sight} sight */
  show(sight) {
    if (sight.cloud !== this.cloud) this.straighten();
    this.sight = sight;
  }

  /** @param {Point} angles Turns it about the upright axis of the screen, then about the level one. */
  rotate(angles) {
    const turn = [...this.camera.turn];
    angles.forEach((angle, axis) => {
      const [own, out, cos, sin] = [turn[axis], turn[2], Math.cos(angle), Math.sin(angle)];
      turn[axis] = own.map((value, i) => cos * value + sin * out[i]);
      turn[2] = out.map((value, i) => cos * value - sin * own[i]);
    });
    this.camera = { ...this.camera, turn };
  }

  /**
   * Magnifies it, and moves what is at one pixel to another.
   * @param {number} factor
   * @param {Point} from
   * @param {Point} to
   */
  zoom(factor, from = this.pixel([0.5, 0.5]), to = from) {
    const [{ turn, centre, zoom }, middle] = [this.camera, this.pixel([0.5, 0.5])];
    const next = clamp(zoom * factor, 0.5, 1e4);
    const [dx, dy] = middle.map((at, i) => from[i] - at - ((to[i] - at) * zoom) / next);
    const moved = centre.map((share, axis) => {
      const side = this.#sides()[axis];
      return side > 1e-6
        ? clamp(share + (turn[0][axis] * dx - turn[1][axis] * dy) / side, 0, 1)
        : share;
    });
    this.camera = { turn, centre: moved, zoom: next };
  }

  straighten() {
    this.camera = UPRIGHT;
  }

  /** @param {number} index Closes in on a feature if it is small, and else shows all. */
  reveal(index) {
    const [trace, { turn }] = [this.sight.traces[index], this.camera];
    const places = trace ? this.#groundOf(trace) : [];
    const boxes = [0, 1, 2].map((axis) => places.filter((_, i) => i % 3 === axis));
    const ends = boxes.map((all) => [Math.min(...all), Math.max(...all)]);
    const sides = this.#sides().map((side) => side / this.camera.zoom);
    const size = Math.max(...ends.map(([low, high], axis) => (high - low) * sides[axis]));
    const zoom = Math.min(Math.min(this.width, this.height) / 3 / size, 30);
    const centre = ends.map(([low, high]) => (low + high) / 2);
    this.camera = places.length > 0 && zoom > 1.5 ? { turn, centre, zoom } : { ...UPRIGHT, turn };
  }

  /** @param {Showing} showing */
  draw({ panel, lit, pointed, grade }) {
    const [{ cloud }, [x, y]] = [this, this.#fit()];
    this.#project(panel.features);
    const present = grade && presentAt(cloud, grade);
    const chosen = this.#traced.filter(({ region }) => region === lit);
    const drawn = chosen.length > 0 ? chosen : this.#traced;
    /** @type {(traced: Traced) => boolean} */
    const lives = ({ region }) =>
      !grade || !present || region === pointed || contains(region, grade);
    const loop = lit?.feature ? panel.features.indexOf(lit) : panel.story?.cyclic ? 0 : -1;
    const phases = panel.degree === 1 && !present ? this.table?.columns[loop] : undefined;
    const diameter = clamp(3.4 * ((1000 * this.camera.zoom) / cloud.count) ** 0.3, 1.8, 5);
    this.clipped(() => {
      if (cloud.image) this.#pixels(cloud.image, present, drawn.filter(lives));
      else if (present && grade) this.#presence(diameter, present, grade, panel);
      else this.#points(diameter, phases);
      const discs = drawn.flatMap((traced) =>
        this.#feature(traced, diameter, { lit: chosen.length > 0, lives: lives(traced), present }),
      );
      // A component covers its points, so those that are absent at the grade are made hollow.
      if (present && chosen.some(({ trace }) => trace.degree === 0)) {
        discs.push([this.#dots.filter((_, i) => !present[i]), diameter, style.rule]);
      }
      this.#discs(discs);
    });
    this.outline(this.left, this.top, this.width, this.height);
    for (const traced of drawn) this.#badge(traced);
    if (x.label && this.camera.turn === UPRIGHT.turn) {
      this.axisAcross(x, this.top + this.height, 14);
      this.axisUp(y, this.ticksUp(y, this.height), 14);
    }
    if (phases) this.#key(loop + 1);

    const noun = cloud.image ? "pixels" : "points";
    const notes = chosen.map(({ region: { feature }, trace }) => {
      const part = trace.thinned ? ", of which some are drawn" : "";
      return `${feature?.name} lies on ${counted(feature?.size ?? 0)} ${noun}${part}.`;
    });
    if (grade && present) {
      // Between two levels, the points are those of the higher.
      const used = [cloud.levels.findLast((level) => level <= grade[0]) ?? grade[0], grade[1]];
      const at = panel.parameters.map((axis, i) => `${axis.label} ${shown(used[i], axis, 3)}`);
      const count = `${cloud.steps ? "about " : ""}${counted(present.reduce((a, b) => a + b, 0))}`;
      const rest = cloud.image ? "pale blue" : "pale";
      notes.push(
        `At ${at.join(", ")}: ${count} of the ${counted(cloud.count)} ${noun} drawn are present, and the rest are ${rest}.`,
      );
    }
    const own = cloud.notes.join(" ");
    notes.push(own && this.camera.turn !== UPRIGHT.turn ? `Before it was turned: ${own}` : own);
    this.note = notes.join(" ").trim();
  }

  /** @type {(pixel: Point, reach: number) => Region | undefined} The feature that is nearest. */
  regionAt(pixel, reach) {
    const [found, site] = [{ nearest: reach, index: -1 }, this.#siteAt(pixel)];
    this.#traced.forEach(({ trace, dots, ends, badge }, index) => {
      /** @param {number} away */
      const consider = (away) =>
        away <= found.nearest && Object.assign(found, { nearest: away, index });
      if (badge && apart(pixel, badge) <= BADGE) consider(-1);
      if (trace.pixels.includes(site)) consider(0);
      for (const dot of dots) consider(apart(pixel, dot));
      for (let i = 0; i < ends.length; i += 2) consider(distance(pixel, ends[i], ends[i + 1]));
    });
    return this.#traced[found.index]?.region;
  }

  /** @type {(pixel: Point, reach: number) => number | undefined} The nearest, by its position in the data. */
  pointAt(pixel, reach) {
    let [nearest, site] = [reach, -1];
    this.#dots.forEach((dot, index) => {
      const away = apart(pixel, dot);
      if (away < nearest) [nearest, site] = [away, index];
    });
    return this.cloud.points[site];
  }

  /** @param {Point} pixel */
  #siteAt(pixel) {
    const [corner] = this.#pixelsOf([0, 1, 0.5]);
    const size = this.cloud.image ?? [0, 0];
    const [column, row] = size.map((side, i) =>
      Math.floor(((pixel[i] - corner[i]) / this.sides[i]) * side),
    );
    return column >= 0 && column < size[0] ? row * size[0] + column : -1;
  }

  /** @returns {number[]} A solid has room to turn. */
  #sides() {
    const [{ axes, even, solid, places }, frame] = [this.cloud, [this.width, this.height]];
    const widths = axes.map(({ span }) => widthOf(span));
    const largest = Math.max(...widths);
    let square = 0;
    for (let i = 0; solid && i < places.length; i += 3) {
      let sum = 0;
      for (let axis = 0; axis < 3; axis++) {
        sum += ((clamp(places[i + axis], 0, 1) - 0.5) * (widths[axis] / largest)) ** 2;
      }
      square = Math.max(square, sum);
    }
    const unit = solid
      ? (Math.max(2.08 * Math.sqrt(square), 1) * largest) / Math.min(...frame)
      : Math.max(widths[0] / frame[0], widths[1] / frame[1]);
    const sides = even ? widths.map((width) => width / unit) : [...frame, 0];
    return sides.map((side) => side * this.camera.zoom);
  }

  /** Sizes the frame and the data's box in it, and returns the frame's two scales. */
  #fit() {
    const { axes } = this.cloud;
    /** @param {number} left */
    const scales = (left) => {
      this.inset({ left, top: 28, right: 10, bottom: 42 });
      // Past the end of an image there are no rows.
      const tallest = (this.width * widthOf(axes[1].span)) / widthOf(axes[0].span);
      if (this.cloud.image) this.height = Math.min(this.height, Math.max(Math.round(tallest), 200));
      this.sides = this.#sides();
      return [this.width, this.height].map((side, axis) => {
        const { span } = axes[axis];
        const [low, high] = [-0.5, 0.5].map((half) =>
          valueAt(span, this.camera.centre[axis] + (half * side) / this.sides[axis]),
        );
        const sound = high - low > 1e-12 * Math.abs(low) && Number.isFinite(high - low);
        return { ...axes[axis], span: sound ? { ...span, low, high } : span };
      });
    };
    if (!axes[0].label) return scales(2);
    const first = scales(62);
    const left = Math.ceil(this.widest(this.ticksUp(first[1], this.height))) + 32;
    return left > 62 ? scales(left) : first;
  }

  /** @type {(shares: ArrayLike<number>) => Point[]} From three shares of the box each. */
  #pixelsOf(shares) {
    const [{ turn, centre }, [x, y], { sides }] = [this.camera, this.pixel([0.5, 0.5]), this];
    return Array.from({ length: shares.length / 3 }, (_, index) => {
      let [across, high] = [0, 0];
      for (let axis = 0; axis < 3; axis++) {
        const offset = (shares[3 * index + axis] - centre[axis]) * sides[axis];
        across += turn[0][axis] * offset;
        high += turn[1][axis] * offset;
      }
      return [x + across, y - high];
    });
  }

  /** @type {(trace: Trace) => number[]} Some places of a feature, few enough to try each. */
  #groundOf({ dots, ends, pixels }) {
    const [places, [width, height]] = [dots.length > 0 ? dots : ends, this.cloud.image ?? [1, 1]];
    const count = pixels.length || places.length / 3;
    return Array.from({ length: Math.min(count, 100) }, (_, step) => {
      // Even steps through an image's rows would fall into stripes.
      const at = count > 100 ? Math.floor(((step * 0.618034) % 1) * count) : step;
      if (pixels.length === 0) return [...places.subarray(3 * at, 3 * at + 3)];
      return [((pixels[at] % width) + 0.5) / width, 1 - pixels[at] / width / height, 0.5];
    }).flat();
  }

  /** @param {Region[]} features */
  #project(features) {
    const state = [this.sight, this.camera, this.left, this.width, this.height];
    if (state.every((part, index) => part === this.#projected[index])) return;
    this.#projected = state;
    this.#dots = this.#pixelsOf(this.cloud.places);
    const traced = this.sight.traces.map((trace, index) => {
      const all = [trace.dots, trace.ends, this.#groundOf(trace)];
      const [dots, ends, ground] = all.map((shares) => this.#pixelsOf(shares));
      // An edge is slow to draw, and the dots at its ends hide a short one.
      const isBare = trace.thinned || dots.length === 0;
      const seen = ends.filter((end, i) => isBare || apart(end, ends[i ^ 1]) > 3);
      return { region: features[index], trace, dots, ends: seen, ground };
    });
    const badges = settle(traced, (pixel) => this.place(pixel).every((it) => it >= 0 && it <= 1));
    this.#traced = traced.map((one, index) => ({ ...one, badge: badges[index] }));
    this.#traced.sort((a, b) => sizeOf(b.trace) - sizeOf(a.trace));
  }

  /** @type {(diameter: number, phases?: Float64Array) => void} */
  #points(diameter, phases) {
    const [dots, { joined, points }] = [this.#dots, this.cloud];
    const steps = joined ? dots.slice(1).flatMap((dot, i) => [dots[i], dot]) : [];
    this.segments(steps, { colour: style.dot, width: 0.7 });
    /** @type {Point[][]} */
    const hues = HUES.map(() => []);
    for (let i = 0; phases && i < dots.length; i++) {
      hues[Math.floor((phases[points[i]] / (2 * Math.PI)) * HUES.length)]?.push(dots[i]);
    }
    /** @type {Discs[]} */
    const coloured = hues.map((own, hue) => [own, diameter + 0.4, HUES[hue]]);
    this.#discs([[dots, diameter, style.dot], ...coloured]);
  }

  /** @param {Discs[]} groups */
  #discs(groups) {
    const count = groups.reduce((sum, [centres]) => sum + centres.length, 0);
    if (this.#dots.length > FEW && count > FEW / 10) speckle(this, groups);
    else for (const group of groups) this.dots(...group);
  }

  /** @param {number} loop */
  #key(loop) {
    const right = this.left + this.width - 18;
    HUES.forEach((colour, hue) => {
      this.context.fillStyle = colour;
      this.context.fillRect(right - 4 * (HUES.length - hue), 8, 4, 10);
    });
    this.text([right - 4 * HUES.length - 4, 17], `phase round loop ${loop}: 0`, { align: "right" });
    this.text([right + 3, 17], "2π");
  }

  /** @type {(diameter: number, present: Uint8Array, grade: Point, panel: Panel) => void} */
  #presence(diameter, present, [, scale], { parameters: [, axis] }) {
    const { reach, axes, even } = this.cloud;
    const [out, within] = [0, 1].map((flag) => this.#dots.filter((_, i) => present[i] === flag));
    const length = even ? (scale / widthOf(axes[0].span)) * this.sides[0] : 0;
    const radius = reach && length > 0 ? Math.min(reach * length, 2 * this.width) : 0;
    this.#discs([
      [radius > diameter / 2 ? spaced(within, radius / 4) : [], 2 * radius, style.ball],
      [out, diameter, style.rule],
      [within, diameter, style.muted],
    ]);
    if (!reach || !(length > 0)) return;
    const [x, y] = [this.left + 10, this.top + this.height - 10];
    this.line([x, y], [x + Math.min(length, 1e4), y], { colour: style.ink, width: 2 });
    this.text([x, y - 7], `${axis.label} ${shown(scale, axis, 3)}`);
  }

  /** @type {(size: Point, present: Uint8Array | undefined, traced: Traced[]) => void} */
  #pixels([width, height], present, traced) {
    const { greys } = this.cloud;
    const shades = Array.from({ length: 256 }, (_, level) => blend(style.image, level / 255));
    /** @type {(colour: string, share: number) => Uint32Array} The greys, each mixed with a colour. */
    const palette = (colour, share) => {
      const tint = blend([colour, colour], 0);
      const mixed = shades.flatMap((grey) => [
        ...grey.map((it, i) => it + share * (tint[i] - it)),
        255,
      ]);
      return new Uint32Array(new Uint8Array(mixed).buffer);
    };
    const image = new ImageData(width, height);
    const [pixels, plain] = [new Uint32Array(image.data.buffer), palette(style.paper, 0)];
    for (let i = 0; i < pixels.length; i++) pixels[i] = plain[greys[i]];
    for (const { region, trace } of traced) {
      const tinted = palette(region.feature?.badge.paint ?? style.ink, 0.55);
      for (const site of trace.pixels) pixels[site] = tinted[greys[site]];
    }
    const absent = palette(style.absent, 0.9);
    for (let i = 0; present && i < pixels.length; i++)
      if (!present[i]) pixels[i] = absent[greys[i]];
    Object.assign(this.#image, { width, height }).getContext("2d")?.putImageData(image, 0, 0);
    this.context.imageSmoothingEnabled = this.sides[0] * this.density < width;
    this.context.drawImage(
      this.#image,
      ...this.#pixelsOf([0, 1, 0.5])[0],
      this.sides[0],
      this.sides[1],
    );
  }

  /** @type {(traced: Traced, diameter: number, state: { lit: boolean, lives: boolean, present?: Uint8Array }) => Discs[]} Draws its edges, and gives its dots. */
  #feature({ region, trace, dots, ends }, diameter, { lit, lives, present }) {
    if (!region.feature) return [];
    const { doubtful, paint } = region.feature.badge;
    const colour = lit ? region.feature.badge.colour : paint;
    const width = [1, 2.4, 0.5][trace.degree] * (lit ? 1.4 : 1);
    if (trace.degree === 1 && lives)
      this.segments(ends, { colour: style.paper, width: width + 2, opacity: 0.8 });
    this.segments(ends, { colour, width, dashed: doubtful, opacity: lives ? 1 : 0.2 });
    if (trace.degree === 0 && (!lives || (present && !lit))) return [];
    const [plain, more] = trace.degree === 1 ? [Math.max(diameter, 3), 1] : [diameter, 0.2];
    if (!lives) return [[dots, plain, hex(blend([colour, style.paper], 0.8))]];
    return [[dots, plain + more + (lit ? 1.5 : 0), colour]];
  }

  /** @param {Traced} traced A line points from a badge that stands apart, and not inside. */
  #badge({ region: { feature }, badge, ground }) {
    if (!badge || !feature) return;
    const target = ground.reduce((a, b) => (apart(a, badge) < apart(b, badge) ? a : b));
    if (apart(badge, middleOf(ground)) > 0) {
      this.clipped(() => this.line(badge, target, { colour: feature.badge.colour, width: 0.8 }));
    }
    this.badge(badge, feature.badge);
  }
}

/** @type {(centres: Point[], cell: number) => Point[]} Of those that nearly coincide, one will do. */
function spaced(centres, cell) {
  const taken = new Set();
  return centres.filter(([x, y]) => {
    const key = Math.round(x / cell) * 1e5 + Math.round(y / cell);
    return !taken.has(key) && taken.add(key);
  });
}

/** @type {(span: Span) => number} */
const widthOf = ({ low, high }) => high - low;

/** @type {(trace: Trace) => number} */
const sizeOf = ({ dots, pixels }) => dots.length + pixels.length;

/**
 * For each point or pixel, 1 if one of the grades at which it enters is below `grade`.
 * @param {Cloud} cloud
 * @param {Point} grade
 * @returns {Uint8Array | undefined}
 */
function presentAt({ window, counts, entries: [xs, ys] }, grade) {
  if (!window) return undefined;
  // It is rounded as those grades were, so that one which equals it counts.
  const [[x, y], present] = [
    placeOf(window, grade).map(Math.fround),
    new Uint8Array(counts.length),
  ];
  for (let site = 0, next = 0; site < counts.length; site++) {
    for (const end = next + counts[site]; next < end; next++) {
      if (xs[next] <= x && ys[next] <= y) present[site] = 1;
    }
  }
  return present;
}
