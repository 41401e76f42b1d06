// Thousands of discs. A canvas with no GPU takes a frame's whole time over them, so they are painted
// here, pixel by pixel.

/** @import { Point } from "./data.js" */
/** @import { Frame } from "./frame.js" */
import { clamp } from "./data.js";
import { blend } from "./frame.js";

/** @typedef {[centres: Point[], diameter: number, colour: string]} Discs */

const layer = document.createElement("canvas");
let speckled = new ImageData(1, 1);
let rims = new Int16Array(0);

/** @type {(frame: Frame, groups: Discs[]) => void} Later ones lie on top. */
export function speckle(frame, groups) {
  const [{ width, height }, { density }] = [frame.canvas, frame];
  if (speckled.width !== width || speckled.height !== height) {
    [speckled, rims] = [new ImageData(width, height), new Int16Array(width * height + 1)];
    Object.assign(layer, { width, height });
  }
  speckled.data.fill(0);
  for (const [centres, diameter, colour] of groups) {
    const paint = diameter > 7 ? paintLarge : paintSmall;
    paint(centres, density, (diameter * density) / 2, blend([colour, colour], 0));
  }
  layer.getContext("2d")?.putImageData(speckled, 0, 0);
  frame.context.drawImage(layer, 0, 0, width / density, height / density);
}

/** @type {(centres: Point[], density: number, radius: number, rgb: number[]) => void} With soft rims. */
function paintSmall(centres, density, radius, [red, green, blue]) {
  const [{ data, width, height }, reach] = [speckled, radius + 0.5];
  for (const centre of centres) {
    const x = centre[0] * density - 0.5;
    const y = centre[1] * density - 0.5;
    const right = Math.min(x + reach, width);
    const bottom = Math.min(y + reach, height);
    for (let row = Math.max(Math.ceil(y - reach), 0); row < bottom; row++) {
      for (let column = Math.max(Math.ceil(x - reach), 0); column < right; column++) {
        const cover = Math.min(reach - Math.sqrt((column - x) ** 2 + (row - y) ** 2), 1);
        if (cover <= 0) continue;
        const at = 4 * (row * width + column);
        const alpha = cover + ((1 - cover) * data[at + 3]) / 255;
        const share = cover / alpha;
        data[at] += share * (red - data[at]);
        data[at + 1] += share * (green - data[at + 1]);
        data[at + 2] += share * (blue - data[at + 2]);
        data[at + 3] = 255 * alpha;
      }
    }
  }
}

/** @type {typeof paintSmall} They overlap many times, so only where each row enters and leaves is noted. */
function paintLarge(centres, density, radius, rgb) {
  const { data, width, height } = speckled;
  rims.fill(0);
  for (const centre of centres) {
    const x = centre[0] * density;
    const y = centre[1] * density - 0.5;
    const bottom = Math.min(y + radius, height);
    for (let row = Math.max(Math.ceil(y - radius), 0); row < bottom; row++) {
      const half = Math.sqrt(Math.max(radius ** 2 - (row - y) ** 2, 0));
      rims[row * width + clamp(Math.round(x - half), 0, width)]++;
      rims[row * width + clamp(Math.round(x + half), 0, width)]--;
    }
  }
  const pixels = new Uint32Array(data.buffer);
  const [colour] = new Uint32Array(new Uint8Array([...rgb, 255]).buffer);
  for (let at = 0, depth = 0; at < pixels.length; at++) {
    depth += rims[at];
    if (depth > 0) pixels[at] = colour;
  }
}
