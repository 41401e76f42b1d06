// What a mouse or fingers mean on a canvas: pointing, a tap, a drag or a pinch.

/** @import { Point } from "./data.js" */
import { apart } from "./badges.js";
import { clamp } from "./data.js";
import { tip } from "./tip.js";

/**
 * @typedef {object} Grab
 * @property {(pixel: Point, before: Point) => void} drag
 * @property {boolean} [firm] Whether it holds a finger that would else scroll the page.
 */

/**
 * @typedef {object} Handlers
 * @property {(event: PointerEvent) => void} point
 * @property {(event: PointerEvent) => void} tap
 * @property {(event: PointerEvent) => Grab} [grab]
 * @property {(factor: number, from: Point, to: Point) => void} [zoom]
 */

/** @type {(event: MouseEvent) => Point} */
export const pixelOf = (event) => [event.offsetX, event.offsetY];

/** @type {(a: Point, b: Point) => Point} */
export const midpoint = (a, b) => [(a[0] + b[0]) / 2, (a[1] + b[1]) / 2];

/** @type {Record<string, Point | undefined>} */
export const ARROWS = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, 1],
  ArrowDown: [0, -1],
};

/** @type {(event: WheelEvent) => number} A pinch on a touchpad comes as small steps with Control held. */
export function factorOf({ deltaMode, deltaY, ctrlKey }) {
  return Math.exp(clamp(-deltaY * (deltaMode > 0 ? 0.05 : ctrlKey ? 0.01 : 0.002), -1, 1));
}

/** @type {(canvas: HTMLCanvasElement, press: (event: KeyboardEvent) => boolean) => void} */
export function onKeys(canvas, press) {
  canvas.addEventListener("keydown", (event) => {
    if (event.ctrlKey || event.metaKey || event.altKey || !press(event)) return;
    event.preventDefault();
    tip.hidden = true;
  });
}

/** @type {(canvas: HTMLCanvasElement, handlers: Handlers) => void} */
export function follow(canvas, { point, tap, grab, zoom }) {
  /** @type {Map<number, Point>} The pointers that are down, where each last had an effect. */
  const down = new Map();
  /** @type {Grab | undefined} */
  let held;
  let moved = false;

  canvas.addEventListener("pointerdown", (event) => {
    if (event.button !== 0) return;
    canvas.setPointerCapture(event.pointerId);
    down.set(event.pointerId, pixelOf(event));
    moved = down.size > 1;
    held = moved ? undefined : grab?.(event);
    if (!moved) point(event);
  });
  canvas.addEventListener("pointermove", (event) => {
    const [pixel, before] = [pixelOf(event), down.get(event.pointerId)];
    if (!before) return point(event);
    // No hand is quite still.
    moved ||= apart(pixel, before) > (event.pointerType === "touch" ? 10 : 3);
    if (!moved) return;
    const other = [...down].find(([id]) => id !== event.pointerId)?.[1];
    down.set(event.pointerId, pixel);
    tip.hidden = true;
    if (!other) return held?.drag(pixel, before);
    const factor = (apart(pixel, other) || 1) / (apart(before, other) || 1);
    zoom?.(factor, midpoint(other, before), midpoint(other, pixel));
  });
  canvas.addEventListener(
    "pointerup",
    (event) => down.has(event.pointerId) && !moved && tap(event),
  );
  canvas.addEventListener("lostpointercapture", (event) => down.delete(event.pointerId));
  canvas.addEventListener(
    "touchstart",
    (event) => {
      const own = held?.firm || (zoom && event.targetTouches.length > 1);
      if (own && event.cancelable) event.preventDefault();
    },
    { passive: false },
  );
}
