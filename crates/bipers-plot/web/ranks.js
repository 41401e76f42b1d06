// Prominences by rank, in the columns that src/ranks.rs has chosen.

/** @import { Point, Reading, Region } from "./data.js" */
import { shareOf, style } from "./data.js";
import { Frame } from "./frame.js";

export class RanksPlot extends Frame {
  pitch = 1;

  /** @type {(reading: Reading, lit: Region | undefined) => void} */
  draw({ ranks: { columns, scale, gap } }, lit) {
    this.inset({ left: 54, top: 8, right: 6, bottom: 22 });
    this.pitch = this.width / Math.max(columns.length, 10);
    const bottom = this.top + this.height;
    /** @type {(index: number) => Point} */
    const topOf = (index) => [
      this.left + this.pitch * (index + 0.5),
      Math.min(bottom - shareOf(scale.span, columns[index].prominence) * this.height, bottom - 1),
    ];
    this.context.lineCap = "butt";
    columns.forEach(({ rank, badge }, index) => {
      const [[x, y], chosen] = [topOf(index), lit?.rank === rank];
      const colour = badge?.colour ?? (chosen ? style.ink : style.dot);
      const opacity = lit && !chosen ? 0.3 : badge?.doubtful ? 0.55 : 1;
      this.line([x, bottom], [x, y], { colour, opacity, width: 0.72 * this.pitch });
      if (this.pitch < 14 && index % 5 > 0 && !chosen) return;
      const type = { size: 11, colour: badge || chosen ? style.ink : style.muted };
      this.text([x, bottom + 15], badge?.label ?? `${rank}`, { ...type, align: "center" });
    });
    const caption = gap ? `by rank: a ${gap[1]} gap after ${gap[0]}` : "by rank";
    const corner = this.left + this.width - 6;
    this.text([corner, this.top + 15], caption, { colour: style.muted, align: "right" });
    this.outline(this.left, this.top, this.width, this.height);
    this.axisUp(scale, this.ticksUp(scale, this.height), 12);
  }

  /** @type {(reading: Reading, pixel: Point) => number | undefined} */
  rankAt({ ranks: { columns } }, [x]) {
    return columns[Math.floor((x - this.left) / this.pitch)]?.rank;
  }
}
