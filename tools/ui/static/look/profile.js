/** The elevation profile of a line. Its cursor and the marker on the map follow each other. */

/** @import { Shape } from "../model/shape.js" */
import { h } from "../base/dom.js";
import { svg } from "../base/icons.js";
import { page, pointAt } from "../base/store.js";
import { distance, metres } from "../base/text.js";

const HEIGHT = 112;
const MARGIN = { left: 54, right: 4, top: 20, bottom: 18 };
const LEAST_SPAN = 20; // Metres. Flat ground should look flat.
const KEY_STEPS = 100;

export class Profile {
  /** Null if the line has no altitudes, or goes nowhere. @param {Shape} shape */
  static of(shape) {
    let [low, high, known] = [Infinity, -Infinity, 0];
    for (const altitude of shape.altitudes) {
      if (!Number.isFinite(altitude)) continue;
      low = Math.min(low, altitude);
      high = Math.max(high, altitude);
      known += 1;
    }
    return known > 1 && shape.length > 0 ? new Profile(shape, low, Math.max(high, low + LEAST_SPAN)) : null;
  }

  /** @param {Shape} shape @param {number} low @param {number} high */
  constructor(shape, low, high) {
    this.shape = shape;
    this.low = low;
    this.high = high;
    this.width = 0;
    this.cursor = svg("g", { class: "cursor" });
    this.element = h("div", {
      class: "profile",
      tabindex: 0,
      role: "slider",
      "aria-label": "Elevation profile",
      "aria-valuemin": 0,
      "aria-valuemax": Math.round(shape.length),
      "aria-valuenow": 0,
      pointermove: (event) => this.#follow(event),
      pointerleave: () => pointAt(null),
      keydown: (event) => this.#step(event),
    });
  }

  /** @param {number} along */
  #x(along) {
    return MARGIN.left + (along / this.shape.length) * (this.width - MARGIN.left - MARGIN.right);
  }

  /** @param {number} altitude */
  #y(altitude) {
    return MARGIN.top + ((this.high - altitude) / (this.high - this.low)) * (HEIGHT - MARGIN.top - MARGIN.bottom);
  }

  draw() {
    this.width = this.element.clientWidth;
    const [corners, floor] = [this.#corners(), this.#y(this.low)];
    const line = `M${corners.join("L")}`;
    const area = `${line}V${floor}H${corners[0][0]}z`;
    const levels = [this.low, (this.low + this.high) / 2, this.high].flatMap((altitude) => [
      svg("path", { class: "rule", d: `M${MARGIN.left} ${this.#y(altitude)}H${this.width - MARGIN.right}` }),
      svg("text", { x: MARGIN.left - 8, y: this.#y(altitude) + 4, "text-anchor": "end" }, metres(altitude)),
    ]);
    const marks = ["start", "middle", "end"].map((anchor, index) => {
      const along = (this.shape.length * index) / 2;
      return svg("text", { x: this.#x(along), y: HEIGHT - 2, "text-anchor": anchor }, along ? distance(along) : "0");
    });
    const graph = [svg("path", { class: "area", d: area }), svg("path", { class: "line", d: line })];
    const size = { width: this.width, height: HEIGHT };
    this.element.replaceChildren(svg("svg", size, ...levels, ...marks, ...graph, this.cursor));
    this.showPointer();
  }

  /** The lowest and the highest point of each column of pixels, so that no summit is thinned away. */
  #corners() {
    /** @type {Map<number, [number, number]>} */
    const columns = new Map();
    const { altitudes, distances } = this.shape;
    altitudes.forEach((altitude, index) => {
      if (!Number.isFinite(altitude)) return;
      const x = Math.round(this.#x(distances[index]));
      const [low, high] = columns.get(x) ?? [altitude, altitude];
      columns.set(x, [Math.min(low, altitude), Math.max(high, altitude)]);
    });
    return [...columns].flatMap(([x, extremes]) => extremes.map((altitude) => [x, this.#y(altitude)]));
  }

  showPointer() {
    if (page.pointer === null) return this.cursor.replaceChildren();
    const [along, altitude] = [this.shape.distances[page.pointer], this.shape.altitudes[page.pointer]];
    const [x, isKnown] = [this.#x(along), Number.isFinite(altitude)];
    const text = isKnown ? `${metres(altitude)} at ${distance(along)}` : distance(along);
    const labelAt = Math.min(Math.max(x, MARGIN.left + 55), this.width - 65);
    this.cursor.replaceChildren(
      svg("path", { d: `M${x} ${MARGIN.top - 4}V${HEIGHT - MARGIN.bottom}` }),
      svg("text", { x: labelAt, y: 11, "text-anchor": "middle" }, text),
      ...(isKnown ? [svg("circle", { cx: x, cy: this.#y(altitude), r: 4.5 })] : []),
    );
    this.element.setAttribute("aria-valuenow", String(Math.round(along)));
    this.element.setAttribute("aria-valuetext", text);
  }

  /** @param {PointerEvent} event */
  #follow(event) {
    const x = event.clientX - this.element.getBoundingClientRect().left - MARGIN.left;
    pointAt(this.shape.indexAt((x / (this.width - MARGIN.left - MARGIN.right)) * this.shape.length));
  }

  /** @param {KeyboardEvent} event */
  #step(event) {
    const direction = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    if (!direction) return;
    const last = this.shape.count - 1;
    pointAt(Math.min(last, Math.max(0, (page.pointer ?? 0) + direction * Math.ceil(last / KEY_STEPS))));
  }
}
