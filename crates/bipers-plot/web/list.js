// The list of a degree's features, each with its sentence.

/** @import { Region } from "./data.js" */
/** @import { Explorer } from "./explorer.js" */
import { element } from "./data.js";
import { badgeOf } from "./regions.js";

export class List {
  #box = element("features", HTMLElement);
  #order = element("order", HTMLSelectElement);
  /** @type {Map<Region, HTMLButtonElement>} */
  #buttons = new Map();
  /** @type {Region | undefined} */
  #pinned;

  /** @param {Explorer} explorer */
  constructor(explorer) {
    this.explorer = explorer;
    this.#order.addEventListener("change", () => this.fill());
  }

  fill() {
    const { features } = this.explorer.panel;
    /** @type {(region: Region) => number} */
    const size = ({ feature }) => feature?.size ?? 0;
    const way = Number(this.#order.value);
    const sorted = features.toSorted((a, b) => way * (size(a) - size(b)));
    this.#buttons = new Map(sorted.map((region) => [region, this.#buttonFor(region)]));
    this.#box.replaceChildren(...this.#buttons.values());
    this.#order.hidden = features.length < 6;
  }

  update() {
    const { pinned, lit } = this.explorer;
    for (const [region, button] of this.#buttons) {
      button.setAttribute("aria-pressed", `${region === pinned}`);
      button.classList.toggle("lit", region === lit);
    }
    // Only the list scrolls to what is pinned elsewhere, and not the page.
    const [box, button] = [
      this.#box,
      pinned !== this.#pinned && pinned && this.#buttons.get(pinned),
    ];
    if (button) {
      const lowest = button.offsetTop + button.offsetHeight - box.clientHeight;
      box.scrollTop = Math.min(Math.max(box.scrollTop, lowest), button.offsetTop);
    }
    this.#pinned = pinned;
  }

  /** @param {Region} region */
  #buttonFor(region) {
    const [button, disc] = [document.createElement("button"), document.createElement("span")];
    const [{ label, colour, ink, doubtful }, { explorer }] = [badgeOf(region), this];
    disc.textContent = label;
    Object.assign(disc.style, { color: ink, background: doubtful ? "" : colour });
    button.style.setProperty("--own", colour);
    const { name, words } = region.feature ?? {};
    button.append(disc, `${name}${doubtful ? ", perhaps" : ""}: ${words}`);
    const light = () => explorer.mark({ by: button, region });
    button.addEventListener("pointerenter", light);
    button.addEventListener("focus", () => button.matches(":focus-visible") && light());
    for (const type of ["pointerleave", "blur"]) {
      button.addEventListener(type, () => explorer.release(button));
    }
    button.addEventListener("click", () => explorer.choose(region));
    return button;
  }
}
