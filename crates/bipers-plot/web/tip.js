// The table of values that follows the pointer.

/** @import { Panel, Point, Region } from "./data.js" */
import { element } from "./data.js";
import { shown } from "./text.js";

export const tip = element("tip", HTMLTableElement);

/** @type {(panel: Panel) => string[]} */
export const labels = ({ parameters }) => parameters.map(({ label }) => label);

/** @type {(panel: Panel, grade: Point) => string[]} */
export const values = ({ parameters }, grade) =>
  grade.includes(Infinity)
    ? ["never", "never"]
    : grade.map((value, axis) => shown(value, parameters[axis]));

/** @type {(region?: Region) => string[][]} */
export function regionRows(region) {
  if (!region) return [];
  const { feature, rank, prominence } = region;
  return [
    feature
      ? [feature.name, feature.words]
      : [`Region ${rank}`, `prominence ${shown(prominence, undefined, 3)}`],
  ];
}

/** @type {(event: MouseEvent, columns: string[], ends: string[][], more: string[][]) => void} */
export const showEnds = (event, columns, [birth, death], more) =>
  showRows(event, [["", ...columns], ["birth", ...birth], ["death", ...death], ...more]);

/** @type {(event: MouseEvent, rows: string[][]) => void} */
export function showRows({ clientX, clientY }, rows) {
  tip.replaceChildren();
  for (const texts of rows) {
    const row = tip.insertRow();
    const cells = texts.map((textContent) => Object.assign(row.insertCell(), { textContent }));
    cells[cells.length - 1].colSpan = rows[0].length - cells.length + 1;
  }
  tip.hidden = false;
  tip.style.left = "0";
  const { offsetWidth, offsetHeight } = tip;
  const above = clientY - offsetHeight - 14;
  tip.style.left = `${Math.max(Math.min(clientX + 14, innerWidth - offsetWidth - 8), 0)}px`;
  tip.style.top = `${above < 0 ? clientY + 18 : above}px`;
}
