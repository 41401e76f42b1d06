// A canvas with a framed plot on it, and the marks that the plots share.

/** @import { Badge, Point } from "./data.js" */
/** @import { Scale } from "./text.js" */
import { style } from "./data.js";
import { ticks } from "./text.js";

const FONT = 'Helvetica, Arial, "Liberation Sans", sans-serif';
/** The radius of a badge. */
export const BADGE = 9.5;

/** @typedef {{ colour: string, width: number, opacity?: number, dashed?: boolean }} Pen */
/** @typedef {{ size?: number, colour?: string, align?: CanvasTextAlign, room?: number }} Type */

export class Frame {
  /** The frame's corner and size, and those of the whole canvas, in CSS pixels. */
  left = 0;
  top = 0;
  width = 1;
  height = 1;
  /** @type {Point} */
  outer = [1, 1];
  density = 1;

  /** @param {HTMLCanvasElement} canvas */
  constructor(canvas) {
    const context = canvas.getContext("2d");
    if (!context) throw new Error("this browser has no canvas");
    this.canvas = canvas;
    this.context = context;
  }

  /**
   * Starts a blank picture.
   * @param {Point} outer
   * @param {number} density
   */
  clear(outer, density) {
    const { canvas, context } = this;
    const [width, height] = outer.map((side) => Math.max(Math.round(side * density), 1));
    if (canvas.width !== width || canvas.height !== height)
      Object.assign(canvas, { width, height });
    Object.assign(this, { outer, density });
    context.setTransform(density, 0, 0, density, 0, 0);
    Object.assign(context, { lineCap: "round", lineJoin: "round" });
    context.fillStyle = style.paper;
    context.fillRect(0, 0, outer[0] + 1, outer[1] + 1);
  }

  /** @param {{ left: number, top: number, right: number, bottom: number }} margins */
  inset({ left, top, right, bottom }) {
    const [width, height] = [this.outer[0] - left - right, this.outer[1] - top - bottom];
    Object.assign(this, { left, top, width: Math.max(width, 40), height: Math.max(height, 40) });
  }

  /** @type {(place: Point) => Point} From the unit square, whose `y` is upwards. */
  pixel([x, y]) {
    return [this.left + x * this.width, this.top + (1 - y) * this.height];
  }

  /** @type {(pixel: Point) => Point} */
  place([x, y]) {
    return [(x - this.left) / this.width, 1 - (y - this.top) / this.height];
  }

  /** @type {(from: Point, to: Point, pen: Pen) => void} */
  line(from, to, pen) {
    this.segments([from, to], pen);
  }

  /** @type {(corners: Point[], pen: Pen) => void} */
  path(corners, pen) {
    this.context.beginPath();
    for (const corner of corners) this.context.lineTo(...corner);
    this.#stroke(pen);
  }

  /** @type {(ends: Point[], pen: Pen) => void} Two ends for each. */
  segments(ends, pen) {
    const { context } = this;
    // A long path takes far longer than its parts.
    for (let start = 0; start < ends.length; start += 200) {
      context.beginPath();
      for (let i = start; i < Math.min(start + 200, ends.length); i += 2) {
        context.moveTo(...ends[i]);
        context.lineTo(ends[i + 1][0] + 0.01, ends[i + 1][1]);
      }
      this.#stroke(pen);
    }
  }

  /** @param {Pen} pen */
  #stroke({ colour, width, opacity = 1, dashed = false }) {
    const { context } = this;
    Object.assign(context, { strokeStyle: colour, lineWidth: width, globalAlpha: opacity });
    context.setLineDash(dashed ? [4, 2.5 + width] : []);
    context.stroke();
    context.globalAlpha = 1;
  }

  /** @type {(polygons: Point[][], paint: { fill?: string, opacity?: number, pen?: Pen }) => void} */
  polygons(polygons, { fill, opacity = 1, pen }) {
    const { context } = this;
    context.beginPath();
    for (const polygon of polygons) {
      context.moveTo(...polygon[0]);
      for (const corner of polygon) context.lineTo(...corner);
      context.closePath();
    }
    if (fill) Object.assign(context, { fillStyle: fill, globalAlpha: opacity }).fill();
    context.globalAlpha = 1;
    if (pen) this.#stroke(pen);
  }

  /** @type {(centres: Point[], diameter: number, colour: string) => void} Tiny ones are square. */
  dots(centres, diameter, colour) {
    const [{ context }, side] = [this, 0.89 * diameter];
    context.fillStyle = colour;
    for (const [x, y] of centres) {
      if (diameter * this.density < 2.6) {
        context.fillRect(x - side / 2, y - side / 2, side, side);
      } else {
        context.beginPath();
        context.arc(x, y, diameter / 2, 0, 2 * Math.PI);
        context.fill();
      }
    }
  }

  /** @type {(at: Point, badge: Badge) => void} */
  badge(at, { label, colour, ink, doubtful }) {
    this.dots([at], 2 * BADGE + 2, style.paper);
    this.dots([at], 2 * BADGE, colour);
    if (doubtful) this.dots([at], 2 * BADGE - 3, style.paper);
    const size = label.length > 1 ? 11 : 13;
    const room = label.length > 2 ? 2 * BADGE - 2 : Infinity;
    this.context.font = `${size}px ${FONT}`;
    Object.assign(this.context, { fillStyle: ink, textAlign: "center" });
    this.context.fillText(label, at[0], at[1] + 0.355 * size, Math.min(room, 1e6));
  }

  /** @type {(from: Point, to: Point, pen: Pen, head?: number) => void} */
  arrow(from, to, pen, head = 5 + 1.6 * pen.width) {
    const { context } = this;
    const length = Math.hypot(to[0] - from[0], to[1] - from[1]) || 1;
    const [dx, dy] = [0, 1].map((axis) => ((to[axis] - from[axis]) / length) * head);
    if (length > head) this.line(from, [to[0] - dx, to[1] - dy], pen);
    Object.assign(context, { fillStyle: pen.colour, globalAlpha: pen.opacity ?? 1 });
    context.beginPath();
    context.moveTo(...to);
    context.lineTo(to[0] - dx - 0.42 * dy, to[1] - dy + 0.42 * dx);
    context.lineTo(to[0] - dx + 0.42 * dy, to[1] - dy - 0.42 * dx);
    context.fill();
    context.globalAlpha = 1;
  }

  /** @type {(left: number, top: number, width: number, height: number) => void} */
  outline(left, top, width, height) {
    Object.assign(this.context, { strokeStyle: style.ink, lineWidth: 1 });
    this.context.setLineDash([]);
    this.context.strokeRect(left - 0.5, top - 0.5, width + 1, height + 1);
  }

  /** @type {(text: string, size?: number) => number} */
  measure(text, size = 12) {
    this.context.font = `${size}px ${FONT}`;
    return this.context.measureText(text).width;
  }

  /** @type {(at: Point, text: string, type?: Type) => void} Too long a text is cut short. */
  text([x, y], text, { size = 12, colour = style.ink, align = "left", room = Infinity } = {}) {
    const [letters, width] = [[...text], this.measure(text, size)];
    const kept = Math.floor((letters.length * room) / width);
    Object.assign(this.context, { fillStyle: colour, textAlign: align });
    const fitted = width > room * 1.15 ? `${letters.slice(0, kept).join("")}…` : text;
    this.context.fillText(fitted, x, y, Math.min(room, 1e6));
  }

  /** @type {(text: string, room: number, size: number) => string[]} In lines that fit. */
  wrapped(text, room, size) {
    const lines = [""];
    for (const word of text.split(" ")) {
      const longer = `${lines.at(-1)} ${word}`.trim();
      if (this.measure(longer, size) <= room) lines[lines.length - 1] = longer;
      else lines.push(word);
    }
    return lines;
  }

  /** @param {string} text */
  message(text) {
    const room = this.width - 12;
    this.text(this.pixel([0.5, 0.5]), text, {
      size: 15,
      colour: style.muted,
      align: "center",
      room,
    });
  }

  /** @type {(marks: [number, string][]) => number} */
  widest(marks) {
    return Math.max(0, ...marks.map(([, text]) => this.measure(text)));
  }

  /** @type {(scale: Scale) => [number, string][]} As many as their texts leave room for. */
  ticksAcross(scale) {
    const pitch = Math.max(this.widest(ticks(scale, this.width / 56)) + 22, 56);
    return ticks(scale, Math.max(this.width / pitch, 2));
  }

  /** @type {(scale: Scale, y: number, size: number) => void} */
  axisAcross(scale, y, size) {
    const pen = { colour: style.ink, width: 1 };
    this.line([this.left, y + 0.5], [this.left + this.width, y + 0.5], pen);
    for (const [share, text] of this.ticksAcross(scale)) {
      const x = Math.floor(this.left + share * this.width) + 0.5;
      this.line([x, y + 1], [x, y + 5], pen);
      const fits = x + this.measure(text) / 2 <= this.outer[0];
      if (fits) this.text([x, y + 18], text, { align: "center" });
    }
    const middle = this.left + this.width / 2;
    this.text([middle, y + 8 + 2 * size], scale.label, { size, align: "center", room: this.width });
  }

  /** @type {(scale: Scale, height: number) => [number, string][]} */
  ticksUp(scale, height) {
    return ticks(scale, Math.max(height / 46, 3));
  }

  /** @type {(scale: Scale, marks: [number, string][], size: number) => void} */
  axisUp({ label }, marks, size) {
    const { left, context } = this;
    for (const [share, text] of marks) {
      const level = Math.floor(this.pixel([0, share])[1]) + 0.5;
      this.line([left - 5, level], [left - 1, level], { colour: style.ink, width: 1 });
      this.text([left - 8, level + 4], text, { align: "right" });
    }
    context.save();
    context.translate(15, this.top + this.height / 2);
    context.rotate(-Math.PI / 2);
    this.text([0, 0], label, { size, align: "center", room: this.height });
    context.restore();
  }

  /** @param {() => void} draw */
  clipped(draw) {
    this.context.save();
    this.context.beginPath();
    this.context.rect(this.left, this.top, this.width, this.height);
    this.context.clip();
    draw();
    this.context.restore();
  }
}

/**
 * How far a pixel is from a segment.
 * @param {Point} pixel
 * @param {Point} from
 * @param {Point} to
 * @returns {number}
 */
export function distance([x, y], from, to) {
  const [dx, dy] = [to[0] - from[0], to[1] - from[1]];
  const along = ((x - from[0]) * dx + (y - from[1]) * dy) / (dx * dx + dy * dy || 1);
  const share = Math.min(Math.max(along, 0), 1);
  return Math.hypot(from[0] + share * dx - x, from[1] + share * dy - y);
}

/**
 * The red, green and blue a share of the way along a ramp.
 * @param {string[]} ramp
 * @param {number} share
 * @returns {number[]}
 */
export function blend(ramp, share) {
  const place = share * (ramp.length - 1);
  const index = Math.min(Math.floor(place), ramp.length - 2);
  return [1, 3, 5].map((digit) => {
    const [from, to] = [index, index + 1].map((i) => parseInt(ramp[i].slice(digit, digit + 2), 16));
    return Math.round(from + (place - index) * (to - from));
  });
}
