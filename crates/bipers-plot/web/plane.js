// The parameter plane without the line: heat map, regions, segments, axes and keys. It is drawn off
// screen, and only when the view changes, so that dragging the line costs one copy of it.

/** @import { Panel, Point, Reading, View } from "./data.js" */
/** @import { Pen } from "./frame.js" */
/** @import { Ranking } from "./query.js" */
/** @import { Patch } from "./regions.js" */
import { apart } from "./badges.js";
import { clamp, placeOf, style } from "./data.js";
import { BADGE, blend, Frame } from "./frame.js";
import { hilbert, ranking } from "./query.js";
import { badgeOf, patchOf } from "./regions.js";
import { account, counted } from "./text.js";
import { choose } from "./thin.js";

/** @typedef {{ index: number, from: Point, to: Point, pen: Pen, dotted: boolean }} Stroke */
/** @typedef {{ regions: boolean, intervals: boolean, hilbert: boolean, logarithmic: boolean, minLength: number }} Filters */

/** The most grey regions that are drawn at a time. */
const MOST_REGIONS = 300;

export class Plane extends Frame {
  /** @type {Stroke[]} The intervals that are drawn, longest first, in pixels. */
  strokes = [];
  /** @type {Patch[]} The regions that are drawn, the most prominent first. */
  patches = [];
  note = "";
  /** @type {Map<Panel, Ranking>} */
  #rankings = new Map();

  /** @type {(panel: Panel, view: View, filters: Filters) => void} */
  draw(panel, view, filters) {
    const [x, y] = panel.parameters.map((axis, index) => ({ ...axis, span: view[index] }));
    const marks = panel.count > 0 ? this.ticksUp(y, this.outer[1] - 70) : [];
    const left = Math.max(Math.ceil(this.widest(marks)) + 32, 54);
    this.inset({ left, top: 28, right: filters.hilbert ? 72 : 16, bottom: 42 });
    this.strokes = [];
    this.patches = [];
    this.note = "";
    if (panel.count === 0) {
      this.message(`The diagram is empty${panel.diagonal > 0 ? " off the diagonal" : ""}`);
    } else {
      const ramp = filters.intervals || filters.regions ? style.quiet : style.vivid;
      if (filters.hilbert) this.#heat(panel, view, ramp);
      if (filters.regions && panel.reading) this.#regions(panel, panel.reading, view, filters);
      if (filters.intervals) this.#intervals(panel, view, filters.minLength);
      this.axisAcross(x, this.top + this.height, 14);
      this.axisUp(y, marks, 14);
    }
    this.outline(this.left, this.top, this.width, this.height);
  }

  /** @type {(panel: Panel, reading: Reading, view: View, filters: Filters) => void} */
  #regions({ regions }, { total, key, opacity, window, logarithmic }, view, filters) {
    let [grey, unseen] = [0, 0];
    for (const region of regions) {
      if (!region.feature && grey === MOST_REGIONS) continue;
      const patch = patchOf(this, view, region);
      const { badge } = patch;
      if (badge && this.patches.some((it) => it.badge && apart(it.badge, badge) < 2 * BADGE)) {
        patch.badge = null;
      }
      if (patch.polygons.length === 0) unseen++;
      else this.patches.push(patch);
      if (patch.polygons.length > 0 && !region.feature) grey++;
    }
    const causes = /** @type {[number, string][]} */ ([
      [total - this.patches.length - unseen, "less prominent"],
      [unseen, "too thin or out of view"],
    ]);
    this.note += `${key} ${account(total, "region", causes)} `;

    const filled = !filters.hilbert;
    const features = this.patches.filter(({ region }) => region.feature).reverse();
    for (const { polygons } of this.patches.filter(({ region }) => !region.feature)) {
      const pen = { colour: style.dot, width: 0.5 };
      this.polygons(polygons, { fill: filled ? style.faint : undefined, pen });
    }
    for (const { polygons, region } of filled ? features : []) {
      const { colour, doubtful } = badgeOf(region);
      this.polygons(polygons, { fill: colour, opacity: doubtful ? opacity / 2 : opacity });
    }
    for (const { polygons, region } of features) {
      const { colour, doubtful } = badgeOf(region);
      this.polygons(polygons, { pen: { colour, width: doubtful ? 1.3 : 2, dashed: doubtful } });
    }
    if (view !== window && view !== logarithmic) {
      const [[x0, y0], [x1, y1]] = /** @type {const} */ (["low", "high"]).map((end) => {
        const [x, y] = placeOf(view, [window[0][end], window[1][end]]);
        return this.pixel([clamp(x, -0.1, 1.1), clamp(y, -0.1, 1.1)]);
      });
      /** @type {Point[]} */
      const corners = [
        [x0, y0],
        [x1, y0],
        [x1, y1],
        [x0, y1],
      ];
      const pen = { colour: style.muted, width: 1, dashed: true };
      this.clipped(() => this.polygons([corners], { pen }));
      this.note += "The dashed box is the window. ";
    }
    if (!filters.intervals) this.text([this.left, 17], "Where each lasts");
  }

  /** @type {(panel: Panel, view: View, ramp: string[]) => void} */
  #heat(panel, view, ramp) {
    const [left, top, width, height] = [this.left, this.top, this.width, this.height].map((side) =>
      Math.round(side * this.density),
    );
    const grid = hilbert(panel, view, width, height);
    let [least, greatest] = [0, 0];
    for (let i = 0; i < grid.length; i++) {
      if (grid[i] > greatest) greatest = grid[i];
      else if (grid[i] < least) least = grid[i];
    }
    if (least < 0) {
      this.note = "The Hilbert function is negative in places: this is not a whole diagram. ";
      return;
    }
    const floors = [0, ...classFloors(greatest)];
    const colours = floors.map((_, index) =>
      index === 0
        ? [255, 255, 255]
        : blend(ramp, ((index - 1) / Math.max(floors.length - 2, 3)) ** 0.75),
    );
    const palette = new Uint32Array(new Uint8Array(colours.flatMap((rgb) => [...rgb, 255])).buffer);
    const image = new ImageData(width, height);
    const pixels = new Uint32Array(image.data.buffer);
    for (let row = 0, level = 0; row < height; row++) {
      for (let column = 0; column < width; column++) {
        const value = grid[row * width + column];
        while (level + 1 < floors.length && floors[level + 1] <= value) level++;
        while (floors[level] > value) level--;
        pixels[(height - 1 - row) * width + column] = palette[level];
      }
    }
    this.context.putImageData(image, left, top);

    const step = Math.floor(Math.min((this.height - 18) / floors.length, 36));
    const [x, bottom] = [this.left + this.width + 12, this.top + this.height];
    floors.forEach((floor, index) => {
      const y = bottom - step * (index + 1);
      this.context.fillStyle = `rgb(${colours[index].join()})`;
      this.context.fillRect(x, y, 12, step);
      const alone = (floors[index + 1] ?? greatest + 1) === floor + 1;
      this.text([x + 17, y + step / 2 + 4], counted(floor) + (alone ? "" : "+"), { room: 43 });
    });
    this.outline(x, bottom - step * floors.length, 12, step * floors.length);
    this.text([x - 1, bottom - step * floors.length - 7], "dimension");
  }

  /** @type {(panel: Panel, view: View, minLength: number) => void} */
  #intervals(panel, view, minLength) {
    const ranked = this.#rankings.get(panel) ?? ranking(panel);
    this.#rankings.set(panel, ranked);
    const { chosen, causes } = choose(panel, ranked, view, minLength);
    this.note += account(panel.count + panel.diagonal, "interval", causes);

    const { lengths } = ranked;
    const longest = lengths[chosen.find(({ index }) => lengths[index] < Infinity)?.index ?? 0];
    const crowd = clamp(Math.log10(chosen.length / 15), 0, 1);
    const width = 2 - 0.7 * crowd;
    /** @type {(size: number) => number} */
    const weight = (size) => Math.min(1 + 0.8 * Math.log2(size), 5);
    let most = 1;
    this.strokes = chosen.map(({ index, from, to, inside }) => {
      const [multiplicity, dashed] = [panel.multiplicities[index], lengths[index] === Infinity];
      const fading = dashed ? 0 : clamp(1 - Math.sqrt(lengths[index] / longest || 1), 0, 1);
      most = Math.max(most, Math.abs(multiplicity));
      const pen = {
        colour: multiplicity < 0 ? style.negative : style.positive,
        width: width * (1 - 0.25 * fading * crowd) * weight(Math.abs(multiplicity)),
        opacity: 0.95 - (0.35 + 0.15 * crowd) * fading,
        dashed,
      };
      const dotted = inside && (dashed || chosen.length <= 60);
      return { index, from: this.pixel(from), to: this.pixel(to), pen, dotted };
    });
    for (const stroke of this.strokes.toReversed()) drawStroke(this, stroke);

    const pens = this.strokes.map(({ pen }) => pen);
    const plain = { colour: style.positive, width };
    /** @type {[boolean, string, Pen][]} */
    const legend = [
      [pens.some((pen) => pen.colour === style.positive), "positive", plain],
      [
        pens.some((pen) => pen.colour === style.negative),
        "negative",
        { colour: style.negative, width },
      ],
      [pens.some((pen) => pen.dashed), "never dies", { ...plain, dashed: true }],
      [
        most > 1,
        `${this.width < 440 ? "×" : "multiplicity "}${counted(most)}`,
        { ...plain, width: width * weight(most) },
      ],
    ];
    const entries = legend.filter(([present]) => present);
    const total = entries.reduce((sum, [, label]) => sum + 42 + this.measure(label), -12);
    let x = clamp(this.outer[0] - total, 4, this.left);
    for (const [, label, pen] of entries) {
      drawStroke(this, { from: [x, 13], to: [x + 24, 13], pen, dotted: pen.dashed ?? false });
      this.text([x + 30, 17], label);
      x += 42 + this.measure(label);
    }
  }
}

/** @type {(frame: Frame, stroke: Omit<Stroke, "index">) => void} */
export function drawStroke(frame, { from, to, pen, dotted }) {
  if (pen.dashed) frame.arrow(from, to, pen);
  else frame.line(from, to, pen);
  if (dotted) frame.line(from, from, { ...pen, width: pen.width + 3, dashed: false });
}

/**
 * The least dimension of each class of the heat map but zero's, as in src/heat.rs.
 * @param {number} greatest
 * @returns {number[]}
 */
function classFloors(greatest) {
  /** @type {(start: number[], digits: number[], stride: number) => number[]} */
  const rungsOf = (start, digits, stride) => {
    const powers = Array.from({ length: 18 }, (_, index) => 10 ** (1 + index * stride));
    const rungs = powers.flatMap((power) => digits.map((digit) => digit * power));
    return [...start, ...rungs].filter((rung) => rung <= greatest);
  };
  if (greatest <= 8) return Array.from({ length: greatest }, (_, index) => index + 1);
  const ladders = [
    rungsOf([1, 2, 3, 4, 5, 7], [1, 2, 3, 5], 1),
    rungsOf([1, 2, 3, 5], [1, 2, 5], 1),
    rungsOf([1, 2, 3], [1, 3], 1),
    rungsOf([1, 2], [1], 1),
  ];
  return ladders.find(({ length }) => length <= 11) ?? rungsOf([1, 2], [1], 2);
}
