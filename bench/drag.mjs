// Run by bench/drag. A frame's time runs from one animation frame to the next, with a new place of
// the pointer in each, so it includes painting and is never below the 16.7 ms of a 60 Hz display.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import * as user from "../crates/bipers-plot/tests/page/browser.js";

const FRAMES = 120;
const WORKLOADS = {
  "annulus-10k": ["plot", "csv", 1, "--function", "last", "--filtration", "delaunay"],
  "image-512": ["plot", "npy", 0],
  "annulus-100k": ["summary", "csv", 1, "--columns", "1,2"],
};

const [binary, inputs] = process.argv.slice(2);
const folder = mkdtempSync(join(tmpdir(), "bipers-drag-"));
const bipers = (...args) =>
  execFileSync(binary, args, { encoding: "utf8", stdio: "pipe", maxBuffer: 1 << 30 });

/** Runs in the page: swings the pointer to and fro, a step a frame. */
async function swing({ start: [x, y], step: [dx, dy], frames }) {
  const [canvas, offset, note] = ["plane", "offset", "cloud-note"].map((id) => document.getElementById(id));
  const [times, lines] = [[], new Set()];
  for (let frame = 0; frame <= frames; frame++) {
    const share = Math.sin((2 * Math.PI * (frame + 0.3)) / frames);
    const place = { clientX: x + share * dx, clientY: y + share * dy };
    canvas.dispatchEvent(new PointerEvent("pointermove", { pointerId: 1, ...place }));
    await new Promise(requestAnimationFrame);
    times.push(performance.now());
    lines.add(offset.value + note.textContent);
  }
  return { times: times.slice(1).map((time, frame) => time - times[frame]), lines: lines.size };
}

const browser = await user.launch();
try {
  console.log(`Chromium ${browser.version()}, headless, no GPU, in a window of 1440 by 900.\n`);
  console.log("| Workload | Degree | Intervals | Page MB | Gesture | Median ms | 95% ms | Worst ms |");
  console.log("| --- | --- | --- | --- | --- | --- | --- | --- |");
  for (const [name, [command, kind, degree, ...flags]] of Object.entries(WORKLOADS)) {
    const input = [join(inputs, `${name}.${kind}`), "--degree", degree, ...flags];
    const file = join(folder, `${name}.html`);
    bipers(command, ...input, "-o", file);
    const page = await browser.newPage({ viewport: { width: 1440, height: 900 } });
    await page.goto(pathToFileURL(file).href);
    await user.opened(page);

    const gestures = { "dragging the line": [], "pointing at grades": [] };
    const swung = async (start, step) => {
      const { times, lines } = await page.evaluate(swing, { start, step, frames: FRAMES });
      assert.ok(lines > FRAMES / 3, "the page follows the pointer");
      return times;
    };
    await page.dblclick("#plane");
    for (const grip of ["middle", "high"]) {
      const start = (await user.grips(page))[grip];
      await page.mouse.move(...start);
      await page.mouse.down();
      gestures["dragging the line"].push(...(await swung(start, [130, 110])));
      await page.mouse.up();
    }
    const { x, y, width, height } = await page.locator("#plane").boundingBox();
    gestures["pointing at grades"] = await swung([x + width / 2, y + height / 2], [150, -120]);
    await user.settle(page);
    const [{ count, flags: chosen }] = JSON.parse(await page.textContent("#data")).panels;
    const view = chosen.flatMap((flag) => flag.split(" "));
    const expected = bipers("slice", ...input, ...view, "--line", ...(await user.lineOf(page)));
    assert.ok(`${await user.saved(page, "#save-barcode")}` === expected, "the barcode is exact");

    const sizes = [count.toLocaleString("en-US"), (statSync(file).size / 1e6).toFixed(1)];
    for (const [gesture, times] of Object.entries(gestures)) {
      times.sort((a, b) => a - b);
      const quantiles = [0.5, 0.95, 1].map((share) => times[Math.ceil(share * times.length) - 1]);
      const figures = quantiles.map((figure) => figure.toFixed(1));
      console.log(`| ${[name, degree, ...sizes, gesture, ...figures].join(" | ")} |`);
    }
    await page.close();
  }

  const figure = join(folder, "summary.svg");
  bipers("summary", join(inputs, "annulus-100k.csv"), "--columns", "1,2", "-o", figure);
  const megabytes = (statSync(figure).size / 1e6).toFixed(2);
  console.log(`\nThe SVG of a summary of the points of annulus-100k takes ${megabytes} MB.`);
} finally {
  await browser.close();
  rmSync(folder, { recursive: true });
}
