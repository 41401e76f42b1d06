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

const [binary, inputs, ...wanted] = process.argv.slice(2);
const folder = mkdtempSync(join(tmpdir(), "bipers-drag-"));
const bipers = (...args) =>
  execFileSync(binary, args, { encoding: "utf8", stdio: "pipe", maxBuffer: 1 << 30 });

/** Runs in the page: swings the pointer to and fro, a step a frame, and counts what the page says. */
async function swing({ id, start: [x, y], step: [dx, dy], frames }) {
  const [canvas, ...notes] = [id, "cloud-note", "tip"].map((id) => document.getElementById(id));
  const [times, states, context] = [[], new Set(), CanvasRenderingContext2D.prototype];
  const { fillText } = context;
  let words = "";
  context.fillText = function (...values) {
    words += values;
    fillText.apply(this, values);
  };
  for (let frame = 0; frame <= frames; frame++) {
    const share = Math.sin((2 * Math.PI * (frame + 0.3)) / frames);
    const place = { clientX: x + share * dx, clientY: y + share * dy };
    words = "";
    canvas.dispatchEvent(new PointerEvent("pointermove", { pointerId: 1, ...place }));
    await new Promise(requestAnimationFrame);
    times.push(performance.now());
    states.add(words + notes.map((note) => note.textContent));
  }
  context.fillText = fillText;
  return { times: times.slice(1).map((time, frame) => time - times[frame]), states: states.size };
}

/** The times of the frames of each gesture. */
async function gesturesOn(page) {
  const middle = async (id) => {
    const { x, y, width, height } = await page.locator(`#${id}`).boundingBox();
    return [x + width / 2, y + height / 2];
  };
  const point = async (id, start, step) => {
    const { times, states } = await page.evaluate(swing, { id, start, step, frames: FRAMES });
    assert.ok(states > FRAMES / 6, `the ${id} follows the pointer`);
    return times;
  };
  const drag = async (id, start, step) => {
    await page.mouse.move(...start);
    await page.mouse.down();
    const times = await point(id, start, step);
    await page.mouse.up();
    return times;
  };
  const line = async (grip) => drag("plane", (await user.grips(page))[grip], [130, 110]);
  await page.dblclick("#plane");
  await page.keyboard.press("Escape");
  return {
    "pointing at grades": await point("plane", await middle("plane"), [150, -120]),
    "pointing at bars": await point("barcode", await middle("barcode"), [130, 110]),
    "pointing at the data": await point("cloud", await middle("cloud"), [200, 200]),
    "dragging the line": [...(await line("middle")), ...(await line("high"))],
    "dragging the data": await drag("cloud", await middle("cloud"), [130, 110]),
  };
}

const browser = await user.launch();
try {
  console.log(`Chromium ${browser.version()}, headless, no GPU, in a window of 1440 by 900.\n`);
  console.log("| Workload | Degree | Intervals | Page MB | Gesture | Median ms | 95% ms | Worst ms |");
  console.log("| --- | --- | --- | --- | --- | --- | --- | --- |");
  for (const [name, [command, kind, degree, ...flags]] of Object.entries(WORKLOADS)) {
    if (wanted.length > 0 && !wanted.includes(name)) continue;
    const input = [join(inputs, `${name}.${kind}`), "--degree", degree, ...flags];
    const file = join(folder, `${name}.html`);
    bipers(command, ...input, "-o", file);
    const page = await browser.newPage({ viewport: { width: 1440, height: 900 } });
    await page.goto(pathToFileURL(file).href);
    await user.opened(page);

    const gestures = await gesturesOn(page);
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
} finally {
  await browser.close();
  rmSync(folder, { recursive: true });
}
