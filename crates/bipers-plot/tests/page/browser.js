// Chromium, and the ways a person uses the page in it. The benchmark shares these.

import assert from "node:assert/strict";
import { existsSync, readFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { chromium } from "playwright-core";

/** The first program on PATH that has one of some names. */
export function located(names) {
  const paths = process.env.PATH.split(delimiter).flatMap((at) => names.map((n) => join(at, n)));
  return paths.find(existsSync);
}

export function launch() {
  const executablePath =
    process.env.CHROMIUM ?? located(["chromium", "chromium-browser", "google-chrome"]);
  assert.ok(executablePath, "Chromium is not on PATH: install it, or set CHROMIUM to its path");
  return chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] });
}

/** Waits until whatever has changed is drawn. */
export const settle = (page) =>
  page.evaluate(() => new Promise((done) => requestAnimationFrame(() => setTimeout(done))));

export const opened = (page) => page.waitForSelector("#status:empty", { state: "attached" });

export const lineOf = async (page) => [
  await page.inputValue("#angle"),
  await page.inputValue("#offset"),
];

export async function saved(page, button) {
  // Chromium drops the eleventh download within a second, without a word.
  await page.waitForTimeout(125);
  const [download] = await Promise.all([page.waitForEvent("download"), page.click(button)]);
  return readFileSync(await download.path());
}

/** The two handles and the middle of the line, found as a person would: by looking for the rings. */
export async function grips(page) {
  await settle(page);
  const rings = await page.$eval("#plane", (canvas) => {
    const { width, height } = canvas;
    const { data } = canvas.getContext("2d").getImageData(0, 0, width, height);
    const box = canvas.getBoundingClientRect();
    const scale = width / box.width;
    const green = (x, y) => data[4 * (Math.floor(y * scale) * width + Math.floor(x * scale)) + 1];
    const turns = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11].map((hour) => (hour * Math.PI) / 6);
    const around = (x, y, radius, test) =>
      turns.every((turn) => test(green(x + radius * Math.cos(turn), y + radius * Math.sin(turn))));
    const found = [];
    for (let x = 8; x < box.width - 8; x += 0.5) {
      for (let y = 8; y < box.height - 8; y += 0.5) {
        if (green(x + 6.5, y) < 130 && around(x, y, 6.5, (value) => value < 130)) {
          if (around(x, y, 3, (value) => value === 255)) found.push([box.x + x, box.y + y]);
        }
      }
    }
    return found.sort((a, b) => a[0] - a[1] - (b[0] - b[1]));
  });
  const [low, high] = [rings[0], rings.at(-1)];
  assert.ok(low && Math.hypot(high[0] - low[0], high[1] - low[1]) > 9, "two handles are in view");
  return { low, high, middle: [(low[0] + high[0]) / 2, (low[1] + high[1]) / 2] };
}

export async function drag(page, [x, y], [dx, dy]) {
  await page.mouse.move(x, y);
  await page.mouse.down();
  await page.mouse.move(x + dx, y + dy, { steps: 3 });
  await page.mouse.up();
  await settle(page);
}
