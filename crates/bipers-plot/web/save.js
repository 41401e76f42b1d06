// Saving the barcode, the regions and the picture.

/** @import { Explorer } from "./explorer.js" */
import { settings, style } from "./data.js";
import { Frame } from "./frame.js";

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
  download(new Blob([header, rows.join("")], { type: "text/csv" }), `degree${degree}_regions.csv`);
}

/** @param {Explorer} explorer The plots side by side, with their notes and without the handles. */
export function saveImage(explorer) {
  const [DENSITY, MARGIN, TOP] = [3, 12, 36];
  const { screen, plane, barcode, cloud } = explorer;
  /** @type {[Frame, { note: string }][]} */
  const plots = [
    [screen, plane],
    [barcode, barcode],
  ];
  if (cloud) plots.unshift([cloud, cloud]);
  explorer.marked = {};
  explorer.draw(DENSITY, false);
  const sheet = new Frame(document.createElement("canvas"));
  const width = plots.reduce((sum, [{ outer }]) => sum + outer[0] + MARGIN, MARGIN);
  const height = Math.max(...plots.map(([{ outer }]) => outer[1]));
  sheet.clear([width, TOP + height + 86], DENSITY);
  const degree = explorer.panel.degree === null ? "" : `, degree ${explorer.panel.degree}`;
  const indent = MARGIN + plots[0][0].left;
  sheet.text([indent, 26], settings.title + degree, { size: 16, room: width - indent - MARGIN });
  let left = MARGIN;
  for (const [frame, { note }] of plots) {
    sheet.context.drawImage(frame.canvas, left, TOP, ...frame.outer);
    const room = frame.outer[0] - frame.left;
    note.split(/(?<=\.) /).forEach((sentence, row) => {
      const y = TOP + height + 14 + 15 * row;
      sheet.text([left + frame.left, y], sentence, { size: 11, colour: style.muted, room });
    });
    left += frame.outer[0] + MARGIN;
  }
  const name = `${nameOf(explorer)}.png`;
  sheet.canvas.toBlob((file) => file && download(file, name));
  explorer.mark({});
}

/** @type {(explorer: Explorer) => string} The name says which line the file is of. */
const nameOf = ({ panel, line }) =>
  `degree${panel.degree ?? ""}_angle${line.angle}_offset${line.offset}`;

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
