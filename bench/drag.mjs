// Run by bench/drag. A frame's time runs from one animation frame to the next, with a new line in
// each, so it includes painting and is never below the 16.7 ms of a 60 Hz display.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, statSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import * as user from "../crates/bipers-plot/tests/page/browser.js";

const FRAMES = 120;
const WORKLOADS = { "annulus-10k": 1, "image-512": 0 };

const [binary, inputs] = process.argv.slice(2);
const folder = mkdtempSync(join(tmpdir(), "bipers-drag-"));
const bipers = (...args) =>
  execFileSync(binary, args, { encoding: "utf8", stdio: "pipe", maxBuffer: 1 << 30 });

/** Runs in the page: swings the held pointer to and fro, a step a frame. */
async function swing({ start: [x, y], step: [dx, dy], frames }) {
  const [canvas, offset] = ["plane", "offset"].map((id) => document.getElementById(id));
  const [times, lines] = [[], new Set()];
  for (let frame = 0; frame <= frames; frame++) {
    const share = Math.sin((2 * Math.PI * (frame + 0.3)) / frames);
    const place = { clientX: x + share * dx, clientY: y + share * dy };
    canvas.dispatchEvent(new PointerEvent("pointermove", { pointerId: 1, ...place }));
    await new Promise(requestAnimationFrame);
    times.push(performance.now());
    lines.add(offset.value);
  }
  return { times: times.slice(1).map((time, frame) => time - times[frame]), lines: lines.size };
}

const browser = await user.launch();
try {
  console.log(`Chromium ${browser.version()}, headless, no GPU, in a window of 1440 by 900.\n`);
  console.log("| Workload | Degree | Intervals | Page MB | Median ms | 95% ms | Worst ms |");
  console.log("| --- | --- | --- | --- | --- | --- | --- |");
  for (const [name, degree] of Object.entries(WORKLOADS)) {
    const [saved, file] = ["json", "html"].map((kind) => join(folder, `${name}.${kind}`));
    bipers("diagram", join(inputs, `${name}.scc`), "--degree", degree, "-o", saved);
    bipers("plot", saved, "-o", file);
    const page = await browser.newPage({ viewport: { width: 1440, height: 900 } });
    await page.goto(pathToFileURL(file).href);
    await user.opened(page);

    const times = [];
    for (const grip of ["middle", "high"]) {
      const start = (await user.grips(page))[grip];
      await page.mouse.move(...start);
      await page.mouse.down();
      const swung = await page.evaluate(swing, { start, step: [220, 180], frames: FRAMES });
      await page.mouse.up();
      assert.ok(swung.lines > FRAMES / 2, "the line follows the pointer");
      times.push(...swung.times);
    }
    await user.settle(page);
    const expected = bipers("slice", saved, "--line", ...(await user.lineOf(page)));
    assert.ok(`${await user.saved(page, "#save-barcode")}` === expected, "the barcode is exact");

    times.sort((a, b) => a - b);
    const quantiles = [0.5, 0.95, 1].map((share) => times[Math.ceil(share * times.length) - 1]);
    const [, intervals] = (await page.textContent("#plane-note")).match(/([\d,]+) intervals/);
    const figures = [statSync(file).size / 1e6, ...quantiles].map((figure) => figure.toFixed(1));
    console.log(`| ${[name, degree, intervals, ...figures].join(" | ")} |`);
    await page.close();
  }
} finally {
  await browser.close();
  rmSync(folder, { recursive: true });
}
