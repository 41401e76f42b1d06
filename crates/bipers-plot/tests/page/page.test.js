// The page in Chromium, against the command line that wrote it. Run these by scripts/test-page.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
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

/** A test on the page of the intervals that `plot` writes with these arguments. */
const onPage = (name, args, ...rest) =>
  onPageOf(name, ["plot", ...args, "--show", "intervals,hilbert"], ...rest);

/** A test on the page that a command writes. It fails on any error or any request. */
function onPageOf(name, command, body, device = {}) {
  test(name, async () => {
    bipers(...command, "-o", "page.html");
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
      // The discs and the words of each canvas's last picture, which begins by filling it.
      const context = CanvasRenderingContext2D.prototype;
      window.marks = {};
      for (const method of ["arc", "fillText", "fillRect"]) {
        const paint = context[method];
        context[method] = function (...values) {
          const { id } = this.canvas;
          if (method !== "fillRect")
            window.marks[id].push(
              Object.assign([method, this.fillStyle, ...values], {
                isTick: this.font.startsWith("12px") && /^[\d.]+$/.test(values[0]),
              }),
            );
          else if (values[0] === 0 && values[1] === 0) window.marks[id] = [];
          paint.apply(this, values);
        };
      }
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

const PHONE = {
  viewport: { width: 360, height: 740 },
  deviceScaleFactor: 2,
  hasTouch: true,
  isMobile: true,
};

/** Gives a function that puts fingers down, moves them step by step, and lifts them. */
async function fingersOn(page) {
  const session = await page.context().newCDPSession(page);
  return async (...steps) => {
    for (const [index, fingers] of [...steps, []].entries()) {
      const type = index === 0 ? "touchStart" : fingers.length ? "touchMove" : "touchEnd";
      const touchPoints = fingers.map(([x, y], id) => ({ x, y, id }));
      await session.send("Input.dispatchTouchEvent", { type, touchPoints });
      await settle(page);
    }
  };
}

async function type(page, angle, offset) {
  await page.fill("#angle", `${angle}`);
  await page.fill("#offset", `${offset}`);
}

const rowsOf = (text) =>
  text
    .trim()
    .split("\n")
    .slice(1)
    .map((line) => line.split(",").map(Number));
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
    await page.getByRole("button", { name: `degree ${degree}` }).click();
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
  const opening = await picture(page);
  const [raised, turned] = [await press("ArrowUp"), await press("ArrowLeft")];
  assert.ok(raised.angle === first.angle && raised.offset > first.offset);
  assert.ok(turned.angle > raised.angle);
  const whole = await picture(page);
  assert.deepEqual(await press("+"), turned);
  const zoomed = await picture(page);
  await press("Shift+ArrowRight");
  assert.equal(new Set([whole, zoomed, await picture(page)]).size, 3);
  assert.deepEqual(await press("0"), first);
  assert.equal(await picture(page), opening);
});

onPage(
  "on a phone, a finger drags the line and two zoom",
  [circle, "-d", 1],
  async (page) => {
    const touch = await fingersOn(page);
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
  PHONE,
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
      [low[0] - 22 + ((value + 0.4) / 11.2) * (high[0] - low[0] + 44), low[1] - 6],
    );
  const colours = [];
  for (const x of [-0.3, 1.9, 2.1, 3.9, 4.1, 8.9, 9.1, 9.9, 10.1]) colours.push(await colourAt(x));
  const classes = colours.map((colour) => [...new Set(colours)].indexOf(colour));
  assert.deepEqual(classes, [0, 1, 2, 2, 1, 1, 3, 3, 1]);
  assert.equal(colours[0], "255,255,255,255");
});

const [xs, ys] = [
  [0.1, 0.5],
  [0, 1.8],
];
onPage(
  "the heat map has the dimensions that the command line gives",
  [circle, "-d", 1, "--x-range", ...xs, "--y-range", ...ys, "--line", 0, 9],
  async (page) => {
    await page.uncheck("#intervals");
    await settle(page);
    // The plane is drawn off screen, and its heat map is put there in one piece.
    const { width, height, data } = await page.evaluate(async () => {
      const context = CanvasRenderingContext2D.prototype;
      const image = new Promise((put) => Object.assign(context, { putImageData: put }));
      document.getElementById("hilbert").dispatchEvent(new Event("change"));
      const { width, height, data } = await image;
      return { width, height, data: [...new Uint32Array(data.buffer)] };
    });
    const pixels = (count) =>
      Array.from({ length: 60 }, (_, i) => Math.floor((count * i * i) / 3600));
    const [columns, rows] = [pixels(width), pixels(height)].map((all) => [...new Set(all)]);
    const centres = (all, count, [low, high]) =>
      all.map((i) => low + ((i + 0.5) / count) * (high - low));
    const grid = [centres(columns, width, xs), centres(rows, height, ys)].map(String);
    const flags = ["-d", 1, "--invariant", "hilbert", "--dimensions", "--grid", ...grid];
    const dimensions = rowsOf(bipers("diagram", circle, ...flags)).map((row) => row[3]);
    const colours = columns.flatMap((x) => rows.map((y) => data[(height - 1 - y) * width + x]));
    // Each dimension has one colour, and 0, 1 and 2 share theirs with no other.
    const pairs = [...new Set(dimensions.map((value, i) => `${value} ${colours[i]}`))].map((it) =>
      it.split(" "),
    );
    assert.equal(pairs.length, new Set(dimensions).size);
    for (const own of ["0", "1", "2"]) {
      const [, colour] = pairs.find(([value]) => value === own);
      assert.equal(pairs.filter(([, other]) => other === colour).length, 1);
    }
  },
);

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

const rings = fileURLToPath(new URL("../../../../examples/rings.csv", import.meta.url));
const ringPoints = rowsOf(readFileSync(rings, "utf8"));
const summary = JSON.parse(bipers("summary", rings, "--json"));
const featuresOf = (degree) => summary.features.filter((one) => one.degree === degree);
const COLOURS = ["#0072b2", "#d55e00", "#009e73"];
const WIDE = { viewport: { width: 1440, height: 900 } };

/** The places of a canvas's small discs of one colour, or of one word. */
async function marksOn(page, id, wanted) {
  await settle(page);
  const find = ([name, key]) => {
    const discs = window.marks[name].filter((it) => it[0] === "arc" && it[1] === key && it[4] < 6);
    // A tick may have the text of a badge, which is set in another size.
    const words = window.marks[name].filter(
      (it) => it[0] === "fillText" && it[2] === key && !it.isTick,
    );
    return JSON.stringify([
      ...discs.map((it) => it.slice(2, 4)),
      ...words.map((it) => it.slice(3, 5)),
    ]);
  };
  return JSON.parse(await page.evaluate(find, [id, wanted]));
}

const dotsOf = (page, colour) => marksOn(page, "cloud", colour);

/** Where a canvas first has a word, in the window. */
async function placeOf(page, id, word) {
  const [box, [[x, y]]] = [
    await page.locator(`#${id}`).boundingBox(),
    await marksOn(page, id, word),
  ];
  return [box.x + x, box.y + y - 4];
}

/** Turns dots into rows, by the grey dots of all the points, which are drawn in order. */
async function rowsAt(page) {
  const all = (await dotsOf(page, "#b1b8c0")).slice(0, ringPoints.length);
  const [[a, b], [p, q]] = [all, ringPoints];
  const scale = (b[0] - a[0]) / (q[0] - p[0]);
  ringPoints.forEach(([x, y], row) => {
    const off = Math.hypot(
      a[0] + scale * (x - p[0]) - all[row][0],
      a[1] - scale * (y - p[1]) - all[row][1],
    );
    assert.ok(off < 0.05, "the points are drawn to one scale");
  });
  const rowAt = ([x, y]) => all.findIndex((dot) => dot[0] === x && dot[1] === y);
  return async (colour) => (await dotsOf(page, colour)).map(rowAt).sort((i, j) => i - j);
}

onPageOf(
  "the page opens with the summary, and holds its regions",
  ["summary", rings],
  async (page) => {
    assert.equal(await page.textContent("#sentences"), summary.text);
    assert.equal(await page.textContent("#headline"), "3 loops stand out");
    const first = `1Loop 1: p < 0.0001, ${featuresOf(1)[0].points.length} points`;
    assert.equal(await page.textContent("#features button"), first);
    const command = (await page.textContent("#command")).replace("INPUT", rings).split(" ");
    assert.equal(`${await saved(page, "#save-barcode")}`, bipers(...command.slice(1)));
    assert.equal(`${await saved(page, "#save-table")}`, bipers("phases", rings));
    assert.ok(await page.isVisible("#privacy"));
    const [header, ...rows] = bipers("regions", rings, ...summary.flags)
      .trim()
      .split("\n");
    for (const degree of [1, 0]) {
      await page.getByRole("button", { name: `degree ${degree}` }).click();
      const own = rows.filter((row) => row.startsWith(`${degree},`));
      assert.ok(own.length > 20);
      assert.equal(`${await saved(page, "#save-regions")}`, [header, ...own, ""].join("\n"));
    }
  },
);

onPageOf(
  "pointing at a feature anywhere marks the points that the summary lists",
  ["summary", rings],
  async (page) => {
    const rowsIn = await rowsAt(page);
    for (const degree of [1, 0]) {
      await page.getByRole("button", { name: `degree ${degree}` }).click();
      assert.equal(featuresOf(degree).length, 3);
      for (const [index, { number, points: rows }] of featuresOf(degree).entries()) {
        const button = page.locator("#features button").nth(index);
        const pointAt = (id) => async () =>
          page.mouse.move(...(await placeOf(page, id, `${number}`)));
        const ways = [...["plane", "cloud", "barcode", "chart"].map(pointAt), () => button.hover()];
        // Pressing it twice lays the line through it, and leaves nothing lit.
        await button.dblclick();
        for (const point of degree === 1 ? ways : [ways[index]]) {
          await page.mouse.move(1, 1);
          await button.blur();
          await point();
          for (const [other, colour] of COLOURS.entries()) {
            assert.deepEqual(
              await rowsIn(colour),
              other === index ? rows.toSorted((a, b) => a - b) : [],
            );
          }
          assert.match(await button.getAttribute("class"), /lit/);
        }
        await button.blur();
      }
    }
  },
  WIDE,
);

onPageOf(
  "a feature's bar is the longest bar of its region",
  ["summary", rings],
  async (page) => {
    await page.uncheck("#logarithmic");
    const regions = rowsOf(bipers("regions", rings, "-d", 1, ...summary.flags));
    for (const [index, { region, number }] of featuresOf(1).entries()) {
      await page.locator("#features button").nth(index).click();
      await page.mouse.move(...(await placeOf(page, "barcode", `${number}`)));
      const cells = await page.locator("#tip td").allTextContents();
      const [birth, death] = [cells[7], cells[11]].map(Number);
      const [, , , , low, , high] = regions[region - 1];
      assert.ok(Math.abs(birth - low) < 2e-3 && Math.abs(death - high) < 2e-3, `${cells}`);
      assert.equal(cells[14], `Loop ${number}`);
    }
  },
  WIDE,
);

const pinned = async (page) => {
  await settle(page);
  return page.locator('#features [aria-pressed="true"] > span').allTextContents();
};

onPageOf(
  "a click after a button is not lost, and Escape unpins",
  ["summary", rings],
  async (page) => {
    for (const id of ["cloud", "chart", "plane"]) {
      const place = await placeOf(page, id, "2");
      await page.locator("#features button").nth(2).focus();
      await page.mouse.click(...place);
      assert.deepEqual(await pinned(page), ["2"], id);
      await page.keyboard.press("Escape");
      assert.deepEqual(await pinned(page), []);
    }
    const badge = await placeOf(page, "plane", "2");
    await page.mouse.dblclick(badge[0], badge[1] + 40);
    await page.keyboard.press("Escape");
    await page.mouse.click(...badge);
    assert.deepEqual(await pinned(page), ["2"], "under the line");
    await page.keyboard.press("Escape");
    await page.locator("#features button").first().focus();
    await page.keyboard.press("Tab");
    await page.keyboard.press("Enter");
    await page.keyboard.press("Tab");
    assert.deepEqual(await pinned(page), ["2"]);
    assert.deepEqual(await page.locator("#features .lit > span").allTextContents(), ["3"]);
  },
  WIDE,
);

onPageOf(
  "a tap may slide, a swipe scrolls, and two fingers zoom the data",
  ["summary", rings],
  async (page) => {
    const touch = await fingersOn(page);
    await page.tap("#features button");
    await page.tap("#features button");
    await page.evaluate(() => scrollTo(0, 0));
    const [[x, y], first] = [await placeOf(page, "cloud", "2"), await dotsOf(page, "#b1b8c0")];
    await touch([[x, y]], [[x + 2, y + 1]]);
    assert.deepEqual(await pinned(page), ["2"]);
    assert.deepEqual(await dotsOf(page, "#b1b8c0"), first);

    const spread = (gap) => [-gap, gap].map((step) => [180 + step, y]);
    await touch(spread(20), spread(40), spread(80));
    const zoomed = await dotsOf(page, "#b1b8c0");
    for (const axis of [0, 1]) {
      const factor = (zoomed[1][axis] - zoomed[0][axis]) / (first[1][axis] - first[0][axis]);
      assert.ok(Math.abs(factor - 4) < 0.1, `${factor}`);
    }
    await touch(...[0, 30, 60, 120].map((up) => [[x, y - up]]));
    await page.waitForFunction(() => scrollY > 50);
    assert.deepEqual(await pinned(page), ["2"]);
  },
  PHONE,
);

// Twenty rings of many sizes: more than the barcode has rows for.
const many = Array.from({ length: 20 * 40 }, (_, i) => {
  const [ring, turn] = [Math.floor(i / 40), (i * Math.PI) / 20 + 0.03 * Math.sin(i * i)];
  const size = 0.1 * 1.15 ** ring * (1 + 0.02 * Math.cos(i * i));
  return [
    3.2 * (ring % 5) + size * Math.cos(turn),
    3.2 * Math.floor(ring / 5) + size * Math.sin(turn),
  ];
});
writeFileSync(join(folder, "many.csv"), many.join("\n"));
onPageOf(
  "a pinned feature always has its bar, and badges keep apart",
  ["summary", "many.csv", "-d", 1],
  async (page) => {
    const labels = await page.locator("#features button > span").allTextContents();
    assert.ok(labels.length >= 20);
    const badges = [];
    for (const label of labels) badges.push(...(await marksOn(page, "cloud", label)));
    assert.equal(badges.length, labels.length);
    for (const [i, [x, y]] of badges.entries()) {
      assert.ok(badges.slice(0, i).every(([u, v]) => Math.hypot(u - x, v - y) > 18));
    }
    for (const [index, label] of labels.entries()) {
      await page.locator("#features button").nth(index).dispatchEvent("click");
      assert.equal((await marksOn(page, "barcode", label)).length, 1, label);
    }
  },
  WIDE,
);

const circlePoints = rowsOf(readFileSync(points, "utf8"));
const gaps = circlePoints.map(([x, y]) =>
  circlePoints.map(([u, v]) => Math.hypot(u - x, v - y)).sort((a, b) => a - b),
);
for (const [filtration, ...flags] of [
  ["degree-rips", "--vertex-degrees", "0,5,20,60"],
  ["degree-rips"],
  ["core"],
  ["rips", "--function", "knn:10"],
  ["delaunay", "--function", "knn:10"],
]) {
  const command = ["plot", points, "--filtration", filtration, ...flags, "-d", 1];
  onPageOf(
    `the points that are present are those of a brute force: ${filtration} ${flags}`,
    command,
    async (page) => {
      const [box, counts] = [await page.locator("#plane").boundingBox(), new Set()];
      for (const [across, up] of [
        [0.3, 0.2],
        [0.6, 0.4],
        [0.8, 0.3],
        [0.9, 0.7],
      ]) {
        await page.mouse.move(box.x + across * box.width, box.y + up * box.height);
        const count = (await dotsOf(page, "#59636e")).length;
        const note = await page.textContent("#cloud-note");
        const [x, y, said] = note
          .match(/At .* ([\d.]+), \w+ ([\d.]+): (\d+) of/)
          .slice(1)
          .map(Number);
        // The note has three digits.
        const within = (slack) =>
          gaps.filter((far) =>
            flags.includes("knn:10") ? far[10] <= slack * x : far[x] <= slack * y,
          ).length;
        assert.ok(said === count && within(0.995) <= count && count <= within(1.005), note);
        counts.add(count);
      }
      assert.ok(counts.size > 1);
    },
    WIDE,
  );
}

// A crater in two channels, as a .npy file.
const SIDE = 24;
const crater = Array.from({ length: SIDE * SIDE }, (_, at) => {
  const rim = Math.abs(Math.hypot((at % SIDE) - 11.3, Math.floor(at / SIDE) - 11.6) - 7);
  return [rim + 0.3 * Math.sin(at * at), rim + 0.3 * Math.cos(at * at)];
});
function array(name, shape, values) {
  const header = `{'descr': '<f8', 'fortran_order': False, 'shape': (${shape}), }`.padEnd(117);
  const start = Buffer.from(`\x93NUMPY\x01\x00\x76\x00${header}\n`, "latin1");
  const numbers = Buffer.from(new Float64Array(values).buffer);
  writeFileSync(join(folder, name), Buffer.concat([start, numbers]));
  return name;
}
onPageOf(
  "the pixels that are present are those of a brute force",
  ["plot", array("crater.npy", [SIDE, SIDE, 2], crater.flat())],
  async (page) => {
    const [box, counts] = [await page.locator("#plane").boundingBox(), new Set()];
    for (const across of [0.3, 0.5, 0.8]) {
      await page.mouse.move(box.x + across * box.width, box.y + 0.4 * box.height);
      await settle(page);
      const note = await page.textContent("#cloud-note");
      const [x, y, said] = note
        .match(/At .* ([\d.]+), .* ([\d.]+): (\d+) of/)
        .slice(1)
        .map(Number);
      const within = (slack) => crater.filter(([u, v]) => u <= slack * x && v <= slack * y).length;
      assert.ok(within(0.995) <= said && said <= within(1.005), note);
      counts.add(said);
    }
    assert.equal(counts.size, 3);
  },
  WIDE,
);

const greys = crater.map(([grey]) => grey);
onPageOf(
  "a photograph's page names no command that would give another barcode",
  ["summary", array("grey.npy", [SIDE, SIDE], greys), "--format", "image"],
  async (page) => {
    assert.match(await page.textContent("#remarks"), /^Seen as \w+ objects\. [^;]*$/);
    await page.click("footer summary");
    assert.ok((await page.isVisible("footer .keys")) && !(await page.isVisible("#command")));
  },
);

// More points than the canvas is given to draw: dense on the left, and sparse on the right.
const lattice = Array.from({ length: 60 * 60 }, (_, at) => [at % 60, Math.floor(at / 60)]).filter(
  ([x, y]) => x < 45 || (x % 6 === 5 && y % 6 === 5),
);
const valued = lattice.map(([x, y]) => [x, y, x < 45 ? 0 : 1]);
writeFileSync(join(folder, "lattice.csv"), valued.join("\n"));
onPageOf(
  "thousands of points are painted where they are, and as present or not",
  ["plot", "lattice.csv", "--function", "last", "--filtration", "delaunay", "-d", 0],
  async (page) => {
    const colours = async () => {
      await settle(page);
      return page.evaluate(
        (places) => {
          const ticks = window.marks.cloud.filter((it) => it.isTick);
          const [zeros, fifties] = ["0", "50"].map((text) => ticks.filter((it) => it[2] === text));
          const [left, bottom] = [zeros[0][3], zeros[1][4] - 4];
          const unit = (fifties[0][3] - left) / 50;
          const context = document.getElementById("cloud").getContext("2d");
          // The darkest of nine pixels, as a tick is rounded to one.
          return places.map(([x, y]) => {
            const { data } = context.getImageData(
              left + x * unit - 1.5,
              bottom - y * unit - 1.5,
              3,
              3,
            );
            return Math.min(...data.filter((_, i) => i % 4 === 0));
          });
        },
        [
          [10, 20],
          [47, 23],
          [50, 20],
        ],
      );
    };
    const box = await page.locator("#plane").boundingBox();
    await page.mouse.move(box.x + 100, box.y + box.height - 50);
    const [present, absent, between] = await colours();
    assert.match(await page.textContent("#cloud-note"), /2,700 of the 2,730/);
    assert.ok(
      present < 110 && absent > 220 && absent < 240 && between === 255,
      `${[present, absent, between]}`,
    );
  },
  WIDE,
);

onPageOf(
  "a loop in spectral coordinates can be seen in the data too",
  ["summary", points, "--spectral", 2, "-d", 1],
  async (page) => {
    assert.ok((await painted(page)).includes("spectral coordinate 1"));
    const before = await dotsOf(page, COLOURS[0]);
    await page.getByRole("button", { name: "In the data", exact: true }).click();
    const after = await dotsOf(page, COLOURS[0]);
    assert.ok(after.length === before.length && `${after}` !== `${before}`);
  },
);

const names = ringPoints.map((_, row) => ["<b>a</b>", "=1+1", 'say "x", </script>'][row % 3] + row);
const cells = ringPoints.map((point, row) => [`"${names[row].replaceAll('"', '""')}"`, ...point]);
writeFileSync(join(folder, "names.csv"), ["name,x,y", ...cells].join("\n"));
onPageOf(
  "clusters have their tree, names show as text, and labels are saved",
  ["clusters", "names.csv"],
  async (page) => {
    const labels = bipers("clusters", "names.csv");
    assert.equal(`${await saved(page, "#save-table")}`, labels);
    assert.ok(
      (await painted(page)).includes("How they merge") && !(await page.isVisible("#plane")),
    );
    const [box, dots] = [await page.locator("#cloud").boundingBox(), await dotsOf(page, "#b1b8c0")];
    for (const row of [0, 2]) {
      await page.mouse.move(box.x + dots[row][0], box.y + dots[row][1]);
      const [, shown, , name] = await page.locator("#tip td").allTextContents();
      assert.equal(name, names[shown]);
      near(dots[shown], dots[row]);
    }
    assert.equal(await page.locator("b").count(), 0);
    const rowsIn = await rowsAt(page);
    await page.mouse.move(...(await placeOf(page, "chart", "1")));
    const own = labels.split("\n").filter((line) => /,1,[\d.]+$/.test(line));
    assert.deepEqual(
      await rowsIn(COLOURS[1]),
      own.map((line) => Number.parseInt(line, 10)),
    );
  },
  WIDE,
);

const byRadius = ["plot", rings, "--function", "knn:10", "--filtration", "delaunay", "-d", 1];
onPageOf(
  "pointing at a grade shows the points that are present there",
  byRadius,
  async (page) => {
    const rowsIn = await rowsAt(page);
    const tenth = ringPoints.map(
      ([x, y]) => ringPoints.map(([u, v]) => Math.hypot(u - x, v - y)).sort((a, b) => a - b)[10],
    );
    const box = await page.locator("#plane").boundingBox();
    const counts = [];
    const ways = [
      () => page.mouse.move(box.x + 110, box.y + 60),
      () => page.mouse.move(box.x + 300, box.y + 50),
      () => page.press("#plane", ","),
    ];
    for (const point of ways) {
      await point();
      const rows = await rowsIn("#59636e");
      const [, x, y, count] = (await page.textContent("#cloud-note")).match(
        /At .* ([\d.]+), radius ([\d.]+): ([\d,]+) of/,
      );
      const within = (bound) => tenth.filter((far) => far <= bound).length;
      assert.equal(rows.length, Number(count.replace(",", "")));
      assert.ok(within(0.994 * x) <= rows.length && rows.length <= within(1.006 * x));
      assert.ok(rows.every((row) => tenth[row] <= 1.006 * x));
      assert.equal((await marksOn(page, "cloud", `radius ${y}`)).length, 1);
      counts.push(rows.length);
    }
    assert.ok(counts[0] < counts[1]);
  },
  WIDE,
);

onPageOf(
  "with regions, the line is still exact, and intervals can be shown",
  ["plot", circle],
  async (page) => {
    await drag(page, (await grips(page)).middle, [20, 30]);
    const moved = await agrees(page, circle, 1);
    assert.ok(!(await page.isVisible("#cloud")) && !(await page.isVisible("#privacy")));
    assert.doesNotMatch(await page.textContent("#plane-note"), /intervals/);
    await page.check("#intervals");
    await page.click("#whole");
    assert.deepEqual(await agrees(page, circle, 1), moved);
    assert.match(await page.textContent("#plane-note"), /regions.* the window.* intervals/);
  },
  WIDE,
);

const sphere = Array.from({ length: 300 }, (_, i) => {
  const z = (2 * i + 1) / 300 - 1;
  return [Math.sqrt(1 - z * z) * Math.cos(2.4 * i), Math.sqrt(1 - z * z) * Math.sin(2.4 * i), z];
});
writeFileSync(join(folder, "sphere.csv"), sphere.join("\n"));
onPageOf(
  "points in space can be turned, on a phone too",
  ["summary", "sphere.csv"],
  async (page) => {
    assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 360);
    assert.match(await page.textContent("#cloud-note"), /Projected from 3 dimensions/);
    await page.locator("#cloud").scrollIntoViewIfNeeded();
    const [first, box] = [
      await dotsOf(page, "#b1b8c0"),
      await page.locator("#cloud").boundingBox(),
    ];
    await drag(page, [box.x + 150, box.y + 100], [60, 0]);
    const turned = await dotsOf(page, "#b1b8c0");
    assert.ok(first.length === 300 && turned.every(([, y], i) => Math.abs(y - first[i][1]) < 1e-6));
    assert.ok(turned.filter(([x], i) => Math.abs(x - first[i][0]) > 5).length > 200);
    await page.press("#cloud", "ArrowUp");
    assert.notDeepEqual(await dotsOf(page, "#b1b8c0"), turned);
    await page.tap("#straighten");
    assert.deepEqual(await dotsOf(page, "#b1b8c0"), first);
    await page.tap("#features button");
    await settle(page);
    assert.match(await page.textContent("#cloud-note"), /Void 1 lies on \d+ points/);
  },
  PHONE,
);

onPageOf("a page can leave the data out", ["summary", rings, "--no-data"], async (page) => {
  assert.ok(!(await page.isVisible("#cloud")) && !(await page.isVisible("#privacy")));
  const held = JSON.parse(await page.textContent("#data"));
  assert.equal(held.data, null);
  assert.ok(held.panels.every(({ story }) => story.sights.length === 0));
  assert.equal(held.table, null);
  assert.match(held.sentences, /3 loops/);
  assert.doesNotMatch(held.sentences, /row|around/);
  assert.equal(await page.locator("#features button").count(), 3);
});

const edges = ["source,target,a,b", "<b>Ann,Bo,1,2", "Bo,Cy,2,1", "Cy,<b>Ann,1,1"];
writeFileSync(join(folder, "graph.csv"), edges.join("\n"));
onPageOf(
  "a graph's page warns that it holds the names, which are text",
  ["summary", "graph.csv", "--format", "graph"],
  async (page) => {
    assert.match(await page.textContent("#sentences"), /<b>Ann/);
    assert.ok((await page.isVisible("#privacy")) && !(await page.isVisible("#cloud")));
    assert.equal(await page.locator("b").count(), 0);
  },
);

const columns = ["<b>east</b>", "</script><i>north", "<img src=x onerror=alert(1)>"];
const labelled = rowsOf(readFileSync(points, "utf8")).map(([x, y]) => [
  x,
  y,
  Math.abs(Math.hypot(x, y) - 1),
]);
writeFileSync(join(folder, "named.csv"), [columns, ...labelled].join("\n"));
onPageOf(
  "the names of columns are text",
  ["summary", "named.csv", "--function", "last"],
  async (page) => {
    const texts = await painted(page);
    assert.ok(
      columns.every((name) => texts.includes(name)),
      `${texts}`,
    );
    assert.ok((await page.textContent("#sentences")).includes(columns[2]));
    const box = await page.locator("#plane").boundingBox();
    await page.mouse.move(box.x + 200, box.y + 200);
    await settle(page);
    assert.ok((await page.textContent("#cloud-note")).includes(columns[2]));
    assert.equal(await page.locator("b, i, img").count(), 0);
  },
  WIDE,
);

onPageOf(
  "part of a diagram has no regions, and shows its intervals",
  ["plot", "part.csv"],
  async (page) => {
    assert.ok((await page.isChecked("#intervals")) && !(await page.isVisible("#regions")));
    assert.match(await page.textContent("#barcode-note"), /not a whole diagram/);
  },
);
