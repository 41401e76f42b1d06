// The features against chance, or the tree of clusters, as src/chart.rs has laid them out.

/** @import { Chart, Point } from "./data.js" */
import { style } from "./data.js";
import { Frame } from "./frame.js";

const ROW = 21;
const AROUND = 78;

/** @type {(chart: Chart) => number} A canvas cannot be of any height. */
const pitchOf = ({ rows }) => Math.min(ROW, 4000 / rows.length);

/** @type {(chart: Chart) => number} */
export const heightOf = (chart) => pitchOf(chart) * chart.rows.length + AROUND;

export class ChartPlot extends Frame {
  note = "";

  /** @type {(chart: Chart, lit?: string) => void} It is given the label of the feature that is lit. */
  draw(chart, lit) {
    const [{ rows, strokes, scale, chance, caption }, pitch] = [chart, pitchOf(chart)];
    this.inset({ left: 28, top: 34, right: 16, bottom: 0 });
    this.height = pitch * rows.length;
    this.note = chart.notes.join(" ");
    /** @type {(place: Point) => Point} */
    const at = ([x, y]) => [this.left + x * this.width, this.top + y * pitch];
    this.text([0, 13], caption);
    if (chance !== null) {
      this.context.fillStyle = style.rule;
      this.context.fillRect(this.left, this.top, chance * this.width, this.height);
      this.text([this.left, this.top - 4], "chance", { size: 11, colour: style.muted });
    }
    rows.forEach(([badge, words], row) => {
      const [x, y] = at([0, row + 0.5]);
      if (badge && badge.label === lit) {
        this.context.fillStyle = style.ball;
        this.context.fillRect(x, y - pitch / 2, this.width, pitch);
      }
      const type = { colour: style.muted, align: /** @type {const} */ ("right") };
      if (!badge) this.text([x + this.width - 6, y + 4], words, type);
      else if (pitch === ROW) this.badge([12, y], badge);
    });
    this.context.lineCap = "butt";
    for (const { ends, ...pen } of strokes) this.line(at(ends[0]), at(ends[1]), pen);
    this.outline(this.left, this.top, this.width, this.height);
    this.axisAcross(scale, this.top + this.height, 12);
  }

  /** @type {(chart: Chart, pixel: Point) => string | undefined} */
  labelAt(chart, [, y]) {
    return chart.rows[Math.floor((y - this.top) / pitchOf(chart))]?.[0]?.label;
  }
}
