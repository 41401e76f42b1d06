// The data: its points or its image, what is present at a grade, and where each feature lies.

/** @import { Cloud, Point, Region, Span, Trace } from "./data.js" */
import { placeOf, settings, style, valueAt } from "./data.js";
import { BADGE, blend, distance, Frame } from "./frame.js";
import { counted, shown } from "./text.js";

const UPRIGHT = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
];

/** @typedef {{ features: Region[], lit?: Region, grade?: Point }} Showing */
/** @typedef {{ region: Region, trace: Trace, dots: Point[], ends: Point[], badge: Point | null }} Traced */

export class CloudPlot extends Frame {
  note = "";
  /** The ways right, up and out of the screen, in the data's coordinates. */
  turn = UPRIGHT;
  /** The pixels across the data's box, on each axis. */
  sides = [1, 1, 1];
  /** @type {Traced[]} */
  #traced = [];
  #image = document.createElement("canvas");

  /**
   * @param {HTMLCanvasElement} canvas
   * @param {Cloud} cloud
   */
  constructor(canvas, cloud) {
    super(canvas);
    this.cloud = cloud;
  }

  /** @param {Point} angles Turns it about the upright axis of the screen, then about the level one. */
  rotate(angles) {
    const rows = [...this.turn];
    angles.forEach((angle, axis) => {
      const [own, out, cos, sin] = [rows[axis], rows[2], Math.cos(angle), Math.sin(angle)];
      rows[axis] = own.map((value, i) => cos * value + sin * out[i]);
      rows[2] = out.map((value, i) => cos * value - sin * own[i]);
    });
    this.turn = rows;
  }

  straighten() {
    this.turn = UPRIGHT;
  }

  /** @param {Showing} showing */
  draw({ features, lit, grade }) {
    const { cloud } = this;
    const [x, y] = this.#fit();
    const present = grade && presentAt(cloud, grade);
    this.#traced = features.flatMap((region) => this.#trace(region));
    this.#traced.sort((a, b) => sizeOf(b.trace) - sizeOf(a.trace));
    const chosen = this.#traced.filter(({ region }) => region === lit);
    const drawn = chosen.length > 0 ? chosen : this.#traced;
    const diameter = Math.min(Math.max(3.4 * (1000 / cloud.count) ** 0.3, 1.8), 5);
    this.clipped(() => {
      if (cloud.image) this.#pixels(cloud.image, present, drawn);
      else this.#points(diameter, present, grade);
      for (const traced of drawn) this.#feature(traced, diameter, chosen.length > 0, present);
      // A component covers its points, so those that are absent at the grade are made hollow.
      if (present && !cloud.image && chosen.some(({ trace }) => trace.degree === 0)) {
        const absent = this.#project(cloud.places).filter((_, i) => !present[i]);
        this.dots(absent, diameter, style.rule);
      }
    });
    this.outline(this.left, this.top, this.width, this.height);
    for (const { region, badge } of drawn) {
      if (badge && region.feature) this.badge(badge, region.feature.badge);
    }
    if (x.label && this.turn === UPRIGHT) {
      this.axisAcross(x, this.top + this.height, 14);
      this.axisUp(y, this.ticksUp(y, this.height), 14);
    }

    const noun = cloud.image ? "pixels" : "points";
    const notes = chosen.map(({ region, trace }) => {
      const part = trace.thinned ? ", of which some are drawn" : "";
      return `Region ${region.rank} lies on ${counted(region.feature?.size ?? 0)} ${noun}${part}.`;
    });
    if (grade && present) {
      const at = settings.axes.map((axis, i) => `${axis.label} ${shown(grade[i], axis, 3)}`);
      const count = counted(present.reduce((sum, flag) => sum + flag, 0));
      const about = cloud.steps ? "about " : "";
      notes.push(
        `At ${at.join(", ")}: ${about}${count} of the ${counted(cloud.count)} ${noun} drawn are present.`,
      );
    }
    this.note = (notes.length > 0 ? notes : cloud.notes).join(" ");
  }

  /** @type {(pixel: Point, reach: number) => Region | undefined} The feature that is nearest. */
  regionAt(pixel, reach) {
    const [found, site] = [{ nearest: reach, index: -1 }, this.#siteAt(pixel)];
    this.#traced.forEach(({ trace, dots, ends, badge }, index) => {
      /** @param {number} away */
      const consider = (away) =>
        away <= found.nearest && Object.assign(found, { nearest: away, index });
      if (badge && distance(pixel, badge, badge) <= BADGE) consider(-1);
      if (trace.pixels.includes(site)) consider(0);
      for (const dot of dots) consider(distance(pixel, dot, dot));
      for (let i = 0; i < ends.length; i += 2) consider(distance(pixel, ends[i], ends[i + 1]));
    });
    return this.#traced[found.index]?.region;
  }

  /** @param {Point} pixel */
  #siteAt(pixel) {
    const [corner] = this.#project([0, 1, 0.5]);
    const size = this.cloud.image ?? [0, 0];
    const [column, row] = size.map((side, i) =>
      Math.floor(((pixel[i] - corner[i]) / this.sides[i]) * side),
    );
    return column >= 0 && column < size[0] ? row * size[0] + column : -1;
  }

  /** Sizes the frame and the data's box in it, and returns the frame's two scales. */
  #fit() {
    const { axes, even, solid } = this.cloud;
    const left = axes[0].label ? 62 : 2;
    this.inset({ left, top: 28, right: 10, bottom: 42 });
    const frame = [this.width, this.height];
    const widths = axes.map(({ span }) => span.high - span.low);
    const unit = solid
      ? Math.max(...widths) / Math.min(...frame)
      : Math.max(widths[0] / frame[0], widths[1] / frame[1]);
    this.sides = even ? widths.map((width) => width / unit) : [...frame, 0];
    return frame.map((side, axis) => {
      const { span } = axes[axis];
      const [low, high] = [-0.5, 0.5].map((half) =>
        valueAt(span, 0.5 + (half * side) / this.sides[axis]),
      );
      return { ...axes[axis], span: Number.isFinite(high - low) ? { ...span, low, high } : span };
    });
  }

  /** @type {(shares: ArrayLike<number>) => Point[]} From three shares of the box each, to pixels. */
  #project(shares) {
    const [[right, up], [x, y], { sides }] = [this.turn, this.pixel([0.5, 0.5]), this];
    return Array.from({ length: shares.length / 3 }, (_, index) => {
      let [across, high] = [0, 0];
      for (let axis = 0; axis < 3; axis++) {
        const offset = (shares[3 * index + axis] - 0.5) * sides[axis];
        across += right[axis] * offset;
        high += up[axis] * offset;
      }
      return [x + across, y - high];
    });
  }

  /** @type {(region: Region) => Traced[]} */
  #trace(region) {
    const trace = region.feature?.trace;
    if (!trace) return [];
    const [dots, ends] = [trace.dots, trace.ends].map((shares) => this.#project(shares));
    const { anchor } = trace;
    // A badge has the depth of the feature's nearest point, so that it turns with it.
    let [depth, nearest] = [0.5, Infinity];
    for (let i = 0; anchor && i < trace.dots.length; i += 3) {
      const away = Math.hypot(trace.dots[i] - anchor[0], trace.dots[i + 1] - anchor[1]);
      if (away < nearest) [depth, nearest] = [trace.dots[i + 2], away];
    }
    return [{ region, trace, dots, ends, badge: anchor && this.#project([...anchor, depth])[0] }];
  }

  /** @type {(diameter: number, present?: Uint8Array, grade?: Point) => void} */
  #points(diameter, present, grade) {
    const { places, reach, axes, even } = this.cloud;
    const dots = this.#project(places);
    if (!present || !grade) return this.dots(dots, diameter, style.dot);
    const [out, within] = [0, 1].map((flag) => dots.filter((_, i) => present[i] === flag));
    const length = even ? (grade[1] / widthOf(axes[0].span)) * this.sides[0] : 0;
    if (reach && length > 0) this.#balls(within, Math.min(reach * length, 2 * this.width));
    this.dots(out, diameter, style.rule);
    this.dots(within, diameter, style.muted);
    if (!(length > 0) || !axes[0].label) return;
    const [x, y] = [this.left + 10, this.top + this.height - 10];
    this.line([x, y], [x + Math.min(length, 1e4), y], { colour: style.ink, width: 2 });
    this.text([x, y - 7], `${settings.axes[1].label} ${shown(grade[1], settings.axes[1], 3)}`);
  }

  /** @type {(centres: Point[], radius: number) => void} Of those that nearly coincide, one will do. */
  #balls(centres, radius) {
    const [cell, taken] = [Math.max(radius / 12, 1), new Set()];
    for (const centre of centres) {
      const key = Math.round(centre[0] / cell) * 1e5 + Math.round(centre[1] / cell);
      if (!taken.has(key)) this.dots([centre], 2 * radius, style.ball);
      taken.add(key);
    }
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
      const tinted = palette(region.feature?.badge.colour ?? style.ink, 0.55);
      for (const site of trace.pixels) pixels[site] = tinted[greys[site]];
    }
    const absent = palette(style.absent, 0.9);
    for (let i = 0; present && i < pixels.length; i++)
      if (!present[i]) pixels[i] = absent[greys[i]];
    Object.assign(this.#image, { width, height }).getContext("2d")?.putImageData(image, 0, 0);
    this.context.imageSmoothingEnabled = this.sides[0] * this.density < width;
    this.context.drawImage(
      this.#image,
      ...this.#project([0, 1, 0.5])[0],
      this.sides[0],
      this.sides[1],
    );
  }

  /** @type {(traced: Traced, diameter: number, lit: boolean, present?: Uint8Array) => void} */
  #feature({ region, trace, dots, ends }, diameter, lit, present) {
    if (!region.feature) return;
    const { colour, doubtful } = region.feature.badge;
    const width = [1, 2.4, 0.5][trace.degree] * (lit ? 1.4 : 1);
    if (trace.degree === 1)
      this.segments(ends, { colour: style.paper, width: width + 2, opacity: 0.8 });
    this.segments(ends, { colour, width, dashed: doubtful });
    if (present && trace.degree === 0 && !lit) return;
    const [plain, more] = trace.degree === 1 ? [Math.max(diameter, 3), 1] : [diameter, 0.2];
    this.dots(dots, plain + more + (lit ? 1.5 : 0), colour);
  }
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
  const [[x, y], present] = [placeOf(window, grade), new Uint8Array(counts.length)];
  for (let site = 0, next = 0; site < counts.length; site++) {
    for (const end = next + counts[site]; next < end; next++) {
      if (xs[next] <= x && ys[next] <= y) present[site] = 1;
    }
  }
  return present;
}
