// The table of values that follows the pointer.

/** @import { Point, Region } from "./data.js" */
import { element, settings } from "./data.js";
import { shown } from "./text.js";

export const tip = element("tip", HTMLTableElement);

export const labels = () => settings.axes.map(({ label }) => label);

/** @type {(grade: Point) => string[]} */
export const values = (grade) =>
  grade.includes(Infinity)
    ? ["never", "never"]
    : grade.map((value, axis) => shown(value, settings.axes[axis]));

/** @type {(region?: Region) => string[][]} */
export const regionRows = (region) =>
  region
    ? [
        ["region", `${region.rank}`],
        ["prominence", shown(region.prominence, undefined, 3)],
      ]
    : [];

/** @type {(event: MouseEvent, region: Region) => void} With the ends of its longest bar. */
export const showRegion = (event, region) =>
  showTip(event, labels(), region.longest.map(values), regionRows(region));

/** @type {(event: MouseEvent, columns: string[], ends: string[][], more: string[][]) => void} */
export function showTip({ clientX, clientY }, columns, [birth, death], more) {
  tip.replaceChildren();
  for (const texts of [["", ...columns], ["birth", ...birth], ["death", ...death], ...more]) {
    const row = tip.insertRow();
    for (const text of texts) row.insertCell().textContent = text;
  }
  tip.hidden = false;
  tip.style.left = "0";
  const { offsetWidth, offsetHeight } = tip;
  const above = clientY - offsetHeight - 14;
  tip.style.left = `${Math.max(Math.min(clientX + 14, innerWidth - offsetWidth - 8), 0)}px`;
  tip.style.top = `${above < 0 ? clientY + 18 : above}px`;
}
