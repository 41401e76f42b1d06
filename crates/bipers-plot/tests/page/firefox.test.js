// A short pass in Firefox, if it is on PATH or named by the variable FIREFOX. Playwright drives only
// its own build, so this speaks WebDriver BiDi.

import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import {
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { test } from "node:test";
import { setTimeout } from "node:timers/promises";
import { fileURLToPath, pathToFileURL } from "node:url";
import { located } from "./browser.js";

const program = process.env.FIREFOX ?? located(["firefox-esr", "firefox"]);
const rings = fileURLToPath(new URL("../../../../examples/rings.csv", import.meta.url));
const bipers = (...args) =>
  execFileSync(process.env.BIPERS, args, { encoding: "utf8", stdio: "pipe" });

async function until(find) {
  for (let tries = 0; tries < 900; tries++) {
    const found = await find();
    if (found) return found;
    await setTimeout(100);
  }
  assert.fail(`it never came: ${find}`);
}

/** Starts a Firefox that saves files in `folder` until the test ends, and gives its `send`. */
async function start(context, folder) {
  const profile = join(folder, "profile");
  mkdirSync(profile);
  const wishes = Object.entries({ folderList: 2, dir: folder, alwaysOpenPanel: false });
  const lines = wishes.map(
    ([name, it]) => `user_pref("browser.download.${name}", ${JSON.stringify(it)});`,
  );
  writeFileSync(join(profile, "user.js"), lines.join("\n"));
  const flags = ["--headless", "--no-remote", "--profile", profile, "--remote-debugging-port", "0"];
  const firefox = spawn(program, flags, { stdio: ["ignore", "ignore", "pipe"] });
  context.after(async () => {
    if (firefox.kill()) await once(firefox, "exit");
    rmSync(folder, { recursive: true, maxRetries: 9 });
  });
  let said = "";
  firefox.stderr.on("data", (text) => {
    said += text;
  });
  const socket = new WebSocket(`${await until(() => said.match(/ws:\S+/))}/session`);
  await once(socket, "open");
  return async (method, params) => {
    socket.send(JSON.stringify({ id: 1, method, params }));
    const reply = JSON.parse((await once(socket, "message"))[0].data);
    assert.equal(reply.type, "success", reply.message);
    return reply.result;
  };
}

test("in Firefox, a feature is pinned and files are saved", { skip: !program }, async (t) => {
  const folder = mkdtempSync(join(tmpdir(), "bipers-firefox-"));
  const [send, file] = [await start(t, folder), join(folder, "page.html")];
  bipers("summary", rings, "-o", file);
  await send("session.new", { capabilities: {} });
  const { context } = await send("browsingContext.create", { type: "tab" });
  await send("browsingContext.navigate", {
    context,
    url: pathToFileURL(file).href,
    wait: "complete",
  });
  const evaluate = async (expression) =>
    (await send("script.evaluate", { expression, target: { context }, awaitPromise: false }))
      .result;
  const text = async (id) => (await evaluate(`document.getElementById("${id}").textContent`)).value;
  const click = async (selector) => {
    const { sharedId } = await evaluate(`document.querySelector("${selector}")`);
    const move = {
      type: "pointerMove",
      x: 0,
      y: 0,
      origin: { type: "element", element: { sharedId } },
    };
    const actions = [move, ...["pointerDown", "pointerUp"].map((type) => ({ type, button: 0 }))];
    await send("input.performActions", {
      context,
      actions: [{ type: "pointer", id: "mouse", actions }],
    });
  };
  const saved = async (button, ending) => {
    await click(button);
    const all = () => readdirSync(folder).map((name) => join(folder, name));
    const isWhole = (path) => ending.test(path) && statSync(path).size > 0;
    return readFileSync(await until(() => all().find(isWhole)), "latin1");
  };

  await until(async () => (await text("status")) === "");
  await click("#features button:nth-child(2)");
  await until(async () => /Loop 2 lies on \d+ points/.test(await text("cloud-note")));
  const command = (await text("command")).replace("INPUT", rings).split(" ");
  assert.equal(await saved("#save-barcode", /rings_degree1_.*\.csv$/), bipers(...command.slice(1)));
  assert.equal(await saved("#save-table", /rings_phases\.csv$/), bipers("phases", rings));
  assert.equal((await saved("#save-image", /\.png$/)).slice(1, 4), "PNG");
});
