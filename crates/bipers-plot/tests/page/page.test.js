// The page in Chromium, against the command line that wrote it. Run these by scripts/test-page.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, test } from "node:test";
import { fileURLToPath, pathToFileURL } from "node:url";
import { drag, grips, launch, lineOf, opened, saved, settle } from "./browser.js";

const folder = mkdtempSync(join(tmpdir(), "bipers-page-"));
const browser = await launch();
after(async () => {
  await browser.close();
  rmSync(folder, { recursive: true });
});

const bipers = (...args) =>
  execFileSync(process.env.BIPERS, args, { cwd: folder, encoding: "utf8", stdio: "pipe" });

function table(name, rows) {
  const header = "degree,birth_x,birth_y,death_x,death_y,multiplicity";
  writeFileSync(join(folder, name), [header, ...rows, ""].join("\n"));
  return name;
}

const points = fileURLToPath(new URL("../../../../examples/circle.csv", import.meta.url));
const [circle, density] = ["knn:10", "gaussian:0.2"].map((name, index) => {
  bipers("diagram", points, "--function", name, "-o", `circle${index}.json`);
  return `circle${index}.json`;
});
const small = table("small.csv", ["0,0,0,inf,inf,1", "0,2,60,4,90,3", "0,9,10,10,20,1"]);

/** A test on the page of `plot` with these arguments. It fails on any error or any request. */
function onPage(name, args, body, device = {}) {
  test(name, async () => {
    bipers("plot", ...args, "-o", "page.html");
    const page = await browser.newPage({ viewport: { width: 1200, height: 720 }, ...device });
    const [faults, requests] = [[], []];
    page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
    page.on("pageerror", (error) => faults.push(error));
    page.on("request", (request) => requests.push(request.url()));
    await page.addInitScript(() => {
      const { fillText } = CanvasRenderingContext2D.prototype;
      window.painted = new Set();
      CanvasRenderingContext2D.prototype.fillText = function (text, ...rest) {
        window.painted.add(text);
        fillText.call(this, text, ...rest);
      };
    });
    const address = pathToFileURL(join(folder, "page.html")).href;
    await page.goto(address);
    await opened(page);
    await body(page);
    await page.close();
    assert.deepEqual(faults, []);
    assert.deepEqual(requests, [address]);
  });
}

/** Checks that the page's barcode is that of `bipers slice`, byte for byte, and returns its line. */
async function agrees(page, input, degree) {
  await settle(page);
  const line = await lineOf(page);
  const expected = bipers("slice", input, "--degree", `${degree}`, "--line", ...line);
  assert.equal(`${await saved(page, "#save-barcode")}`, expected);
  const bars = expected.split("\n").length - 2;
  assert.match(await page.textContent("#barcode-note"), new RegExp(`\\b${bars} bars?\\.`));
  return { angle: Number(line[0]), offset: Number(line[1]), bars };
}

async function type(page, angle, offset) {
  await page.fill("#angle", `${angle}`);
  await page.fill("#offset", `${offset}`);
}

const painted = (page) => page.evaluate(() => [...window.painted]);
const picture = (page, id = "#plane") => page.$eval(id, (canvas) => canvas.toDataURL());
const near = (a, b) => assert.ok(Math.hypot(a[0] - b[0], a[1] - b[1]) < 4, `${a} is far from ${b}`);

for (const [input, degree] of [
  [circle, 1],
  [density, 0],
]) {
  onPage(
    `a dragged line has the barcode of slice: ${input}`,
    [input, "-d", degree],
    async (page) => {
      const [first, before] = [await agrees(page, input, degree), await picture(page, "#barcode")];
      await drag(page, (await grips(page)).middle, [40, 50]);
      const moved = await agrees(page, input, degree);
      assert.ok(moved.angle === first.angle && moved.offset < first.offset && moved.bars > 1);
      assert.notEqual(await picture(page, "#barcode"), before);

      const { low, high } = await grips(page);
      await drag(page, high, [0, 130]);
      assert.ok((await agrees(page, input, degree)).angle < moved.angle);
      const turned = await grips(page);
      const [dx, dy] = [0, 1].map((axis) => turned.high[axis] - turned.low[axis]);
      for (const [x, y] of [low, [high[0], high[1] + 130]]) {
        const off = ((x - turned.low[0]) * dy - (y - turned.low[1]) * dx) / Math.hypot(dx, dy);
        assert.ok(Math.abs(off) < 3, "the line runs through the pivot and the pointer");
      }
      await drag(page, turned.high, [0, turned.low[1] + 30 - turned.high[1]]);
      assert.equal((await agrees(page, input, degree)).angle, 0);
    },
  );
}

onPage("typed lines agree too, in either degree", [circle], async (page) => {
  const lines = [
    [0, 0.2],
    [90, -0.3],
    [45, 0],
    [1e-7, 0.15],
    [89.9999, -0.25],
    [30, 5],
    [61.803, -0.21],
  ];
  for (const degree of [1, 0]) {
    await page.getByRole("button", { name: `Degree ${degree}` }).click();
    for (const line of lines) {
      await type(page, ...line);
      const { angle, offset } = await agrees(page, circle, degree);
      assert.deepEqual([angle, offset], line);
    }
  }
  await page.fill("#angle", "120");
  await page.locator("#angle").blur();
  assert.equal((await agrees(page, circle, 0)).angle, 61.803);
});

const extreme = table("extreme.csv", [
  "0,-inf,0,inf,inf,1",
  "0,-inf,1e-9,2e-7,3,2",
  "0,1,1,1,2e21,2000000000",
  "0,2,2,2,2,7",
]);
onPage("infinite, tiny and huge grades are exact", [extreme], async (page) => {
  await agrees(page, extreme, 0);
  for (const line of [
    [0, 3],
    [90, -1],
    [45, 0],
  ]) {
    await type(page, ...line);
    assert.ok((await agrees(page, extreme, 0)).bars > 1);
  }
  assert.match(await page.textContent("#plane-note"), /1 on the diagonal/);
});

onPage("the keyboard moves, turns, zooms and pans", [circle, "-d", 1], async (page) => {
  const press = async (key) => {
    await page.press("#plane", key);
    return agrees(page, circle, 1);
  };
  const first = await agrees(page, circle, 1);
  const [raised, turned] = [await press("ArrowUp"), await press("ArrowLeft")];
  assert.ok(raised.angle === first.angle && raised.offset > first.offset);
  assert.ok(turned.angle > raised.angle);
  const whole = await picture(page);
  assert.deepEqual(await press("+"), turned);
  const zoomed = await picture(page);
  await press("Shift+ArrowRight");
  assert.equal(new Set([whole, zoomed, await picture(page)]).size, 3);
  await press("0");
  assert.equal(await picture(page), whole);
});

onPage(
  "on a phone, a finger drags the line and two zoom",
  [circle, "-d", 1],
  async (page) => {
    const session = await page.context().newCDPSession(page);
    const touch = async (...steps) => {
      for (const [index, fingers] of [...steps, []].entries()) {
        const type = index === 0 ? "touchStart" : fingers.length ? "touchMove" : "touchEnd";
        const touchPoints = fingers.map(([x, y], id) => ({ x, y, id }));
        await session.send("Input.dispatchTouchEvent", { type, touchPoints });
        await settle(page);
      }
    };
    assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 360);
    const [x, y] = (await grips(page)).middle;
    const first = await lineOf(page);
    await touch([[x, y]], [[x + 20, y + 10]], [[x + 30, y + 20]]);
    const dragged = await lineOf(page);
    assert.ok(Number(dragged[1]) < Number(first[1]));
    assert.doesNotMatch(await page.textContent("#plane-note"), /outside/);
    const spread = (gap) => [-gap, gap].map((step) => [x + step, y - 60]);
    await touch(spread(20), spread(40), spread(80));
    assert.match(await page.textContent("#plane-note"), /outside the view/);
    assert.deepEqual(await lineOf(page), dragged);
    await agrees(page, circle, 1);
  },
  { viewport: { width: 360, height: 740 }, deviceScaleFactor: 2, hasTouch: true, isMobile: true },
);

onPage(
  "zooming, panning and filtering change the picture alone",
  [circle, "-d", 1],
  async (page) => {
    await type(page, 90, -0.45);
    const [first, { low, middle }] = [await agrees(page, circle, 1), await grips(page)];
    await drag(page, [middle[0] - 200, middle[1]], [-60, 0]);
    near((await grips(page)).low, [low[0] - 60, low[1]]);
    await page.mouse.move(middle[0] - 160, middle[1]);
    await page.mouse.wheel(0, -Math.LN2 / 0.002);
    await page.waitForFunction(() => document.body.textContent.match(/\d outside the view/));
    near((await grips(page)).low, [low[0] + 40, low[1]]);
    await page.click("#reset");
    await page.fill("#length", "50");
    assert.deepEqual(await agrees(page, circle, 1), first);
    near((await grips(page)).low, low);
    assert.match(await page.textContent("#barcode-note"), /^Shows 1 of .* under 25% of the axes/);

    const figure = bipers("plot", circle, "-d", 1, "--min-length", 0.25, "-o", "-");
    const short = /\d+ under 25% of the axes/;
    assert.equal((await page.textContent("#plane-note")).match(short)[0], figure.match(short)[0]);
  },
);

onPage(
  "a double click brings back a line that was lost",
  [small, "--line", 80, 900],
  async (page) => {
    assert.match(await page.textContent("#barcode-note"), /The line misses the view/);
    await page.mouse.dblclick(350, 380);
    const { angle, bars } = await agrees(page, small, 0);
    assert.ok(angle === 80 && bars > 0);
    assert.doesNotMatch(await page.textContent("#barcode-note"), /misses/);
  },
);

const label = "</script><b>&amp; <!-- @@data@@";
const named = table("<i>&lt;.csv", ["0,0,0,inf,inf,1", "0,2,60,4,90,3", "0,9,10,10,20,1"]);
onPage(
  "hovering gives an interval's values, and labels are text",
  [named, "--x-label", label, "--line", 0, 75],
  async (page) => {
    assert.equal(await page.title(), named);
    assert.equal(await page.textContent("h1"), named);
    assert.ok((await painted(page)).includes(label));
    // The interval from (2, 60) to (4, 90) meets the line at x = 3, a third of the way along.
    const { low, high } = await grips(page);
    const cells = () => page.locator("#tip td").allTextContents();
    for (let x = low[0]; x < high[0] && !(await page.isVisible("#tip")); x += 8) {
      await page.mouse.move(x, low[1] - 40);
    }
    const interval = ["birth", "2", "60", "death", "4", "90", "multiplicity", "3"];
    assert.deepEqual(await cells(), ["", label, "y", ...interval]);
    await page.hover("#barcode", { position: { x: 100, y: 40 } });
    assert.deepEqual((await cells()).slice(4, 9), ["birth", "0", "0", "75", "death"]);
    assert.equal(await page.locator("b, i").count(), 0);
  },
);

onPage("the heat map is the Hilbert function", [small, "--line", 0, 95], async (page) => {
  await page.uncheck("#intervals");
  const { low, high } = await grips(page);
  const colourAt = (value) =>
    page.$eval(
      "#plane",
      (canvas, [x, y]) => {
        const box = canvas.getBoundingClientRect();
        return `${canvas.getContext("2d").getImageData(x - box.x, y - box.y, 1, 1).data}`;
      },
      // The view runs from -0.4 to 10.8, and the handles are 22 pixels inside it.
      [low[0] - 22 + ((value + 0.4) / 11.2) * (high[0] - low[0] + 44), low[1] + 12],
    );
  const colours = [];
  for (const x of [-0.3, 1.9, 2.1, 3.9, 4.1, 8.9, 9.1, 9.9, 10.1]) colours.push(await colourAt(x));
  const classes = colours.map((colour) => [...new Set(colours)].indexOf(colour));
  assert.deepEqual(classes, [0, 1, 2, 2, 1, 1, 3, 3, 1]);
  assert.equal(colours[0], "255,255,255,255");
});

onPage("a descending axis shows its own values", [density, "-d", 1], async (page) => {
  const texts = await painted(page);
  assert.ok(texts.includes("0.004") && !texts.includes("−0.004"));
});

onPage("the view is saved as an image", [small], async (page) => {
  const before = await picture(page);
  const file = await saved(page, "#save-image");
  assert.equal(file.toString("latin1", 1, 4), "PNG");
  assert.ok(file.readUInt32BE(16) > 3000 && (await painted(page)).includes("small.csv, degree 0"));
  await settle(page);
  assert.equal(await picture(page), before);
});

onPage("an empty diagram says so", [table("empty.csv", [])], async (page) => {
  await drag(page, [300, 300], [50, 50]);
  await page.press("#plane", "ArrowUp");
  assert.ok((await painted(page)).includes("The diagram is empty"));
});

onPage(
  "part of a diagram gives no barcode",
  [table("part.csv", ["0,0,0,1,1,-1"])],
  async (page) => {
    assert.match(await page.textContent("#barcode-note"), /not a whole diagram/);
    assert.ok(await page.isDisabled("#save-barcode"));
  },
);
