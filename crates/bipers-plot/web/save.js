// Saving the barcode, the regions, the labels or phases, and the picture.

/** @import { Table } from "./data.js" */
/** @import { Explorer } from "./explorer.js" */
import { settings, style } from "./data.js";
import { Frame } from "./frame.js";

/** Files are named after the data. */
const STEM = settings.title.replace(/\.\w+(?=$|, )/, "").replaceAll(/[\s,]+/g, "_");

/** @param {Explorer} explorer The whole barcode, as `bipers slice` prints it. */
export function saveBarcode(explorer) {
  const { panel, line, bars } = explorer;
  const rows = bars.map(({ birth, death, multiplicity }) => {
    const numbers = [line.angle, line.offset, birth, death].map(spelled);
    return `${panel.degree},${numbers.join()},${multiplicity}\n`;
  });
  const header = "degree,angle,offset,birth,death,multiplicity\n";
  const file = new Blob([header, rows.join("")], { type: "text/csv" });
  download(file, `${nameOf(explorer)}.csv`);
}

/** @param {Explorer} explorer The regions that the page holds, as `bipers regions` prints them. */
export function saveRegions({ panel: { degree, regions } }) {
  const rows = regions.map(({ rank, prominence, longest }) => {
    return `${degree},${rank},${[prominence, ...longest.flat()].map(spelled).join()}\n`;
  });
  const header = "degree,region,prominence,birth_x,birth_y,death_x,death_y\n";
  download(
    new Blob([header, rows.join("")], { type: "text/csv" }),
    `${STEM}_degree${degree}_regions.csv`,
  );
}

/** @param {Table} table As `bipers clusters` or `bipers phases` prints it. */
export function saveTable({ kind, rows, names, headers, columns }) {
  const lines = Array.from(rows, (row, point) => {
    const cells = columns.map((column, index) => {
      const value = column[point];
      if (Number.isNaN(value)) return "";
      return headers[index] === "strength" ? value.toFixed(4) : spelled(value);
    });
    return `${[row, ...(names ? [cellOf(names[point])] : []), ...cells].join()}\n`;
  });
  const header = `${["row", ...(names ? ["name"] : []), ...headers].join()}\n`;
  download(new Blob([header, lines.join("")], { type: "text/csv" }), `${STEM}_${kind}.csv`);
}

/** @type {(name: string) => string} One that a spreadsheet would take for a formula gets an apostrophe. */
function cellOf(name) {
  const isNumber = /^[+-]((\d+\.?\d*|\.\d+)(e[+-]?\d+)?|inf|infinity|nan)$/i.test(name);
  const text = /^[=+\-@\t\r]/.test(name) && !isNumber ? `'${name}` : name;
  return /[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** @param {Explorer} explorer The plots side by side, with their notes and without the handles. */
export function saveImage(explorer) {
  const [DENSITY, MARGIN, LINE] = [3, 12, 15];
  const { screen, plane, barcode, chart, cloud, panel } = explorer;
  explorer.marked = {};
  explorer.draw(DENSITY, false);
  const sheet = new Frame(document.createElement("canvas"));
  /** @type {[Frame | null, string | undefined][]} */
  const all = [
    [cloud, cloud?.note],
    [chart, chart.note],
    [screen, plane.note],
    [barcode, barcode.note],
  ];
  const plots = all.flatMap(([frame, note = ""]) =>
    frame?.outer[0] ? [{ frame, lines: sheet.wrapped(note, frame.outer[0] - frame.left, 11) }] : [],
  );
  const width = plots.reduce((sum, { frame }) => sum + frame.outer[0] + MARGIN, MARGIN);
  const { story } = panel;
  const told = story ? [`${story.headline}.`, ...story.remarks, ...settings.source] : [];
  const remarks = sheet.wrapped(told.join(" "), width - 2 * MARGIN, 12);
  const top = 36 + LINE * remarks.length;
  const heights = plots.map(({ frame, lines }) => frame.outer[1] + LINE * (lines.length + 1));
  sheet.clear([width, top + Math.max(...heights)], DENSITY);
  const degree = panel.degree === null ? "" : `, degree ${panel.degree}`;
  sheet.text([MARGIN, 26], settings.title + degree, { size: 16, room: width - 2 * MARGIN });
  for (const [row, line] of remarks.entries()) sheet.text([MARGIN, 44 + LINE * row], line);
  let left = MARGIN;
  for (const { frame, lines } of plots) {
    sheet.context.drawImage(frame.canvas, left, top, ...frame.outer);
    lines.forEach((line, row) => {
      const y = top + frame.outer[1] + LINE * (row + 1);
      sheet.text([left + frame.left, y], line, { size: 11, colour: style.muted });
    });
    left += frame.outer[0] + MARGIN;
  }
  const name = `${nameOf(explorer)}.png`;
  sheet.canvas.toBlob((file) => file && download(file, name));
  explorer.mark({});
}

/** @type {(explorer: Explorer) => string} The name says which line the file is of. */
const nameOf = ({ panel, line }) =>
  panel.degree === null
    ? STEM
    : `${STEM}_degree${panel.degree}_angle${line.angle}_offset${line.offset}`;

/** @type {(value: number) => string} A number as the command line writes it. */
function spelled(value) {
  if (!Number.isFinite(value)) return value > 0 ? "inf" : "-inf";
  const plain = value === 0 || (Math.abs(value) >= 1e-5 && Math.abs(value) < 1e16);
  return plain ? String(value) : value.toExponential();
}

/** @type {(file: Blob, name: string) => void} */
function download(file, name) {
  const href = URL.createObjectURL(file);
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}
