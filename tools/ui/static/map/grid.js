/** Lines of latitude and longitude. They lie below the tiles, and so show wherever there are none. */

/** @import { View } from "./canvas.js" */
import { closeTo, toX, toY } from "../model/shape.js";

const STEPS = [0.0001, 0.001, 0.01, 0.1, 1].flatMap((unit) => [unit, unit * 2, unit * 5]).concat(10, 20, 30, 60);
const LEAST_SPACING = 110; // Pixels.
const LAST_LATITUDE = 80;
const ROOM_FOR_LABELS = 70;

/** @param {CanvasRenderingContext2D} context @param {View} view */
export function paintGrid(context, view) {
  const { scale, left, top, width, height, overhang, style } = view;
  const corner = (/** @type {number} */ x, /** @type {number} */ y) =>
    L.CRS.EPSG3857.pointToLatLng(L.point(left + x, top + y), L.CRS.EPSG3857.zoom(scale));
  const [northWest, southEast] = [corner(0, 0), corner(width, height)];
  context.strokeStyle = style("--grid-line");
  context.fillStyle = style("--grid-text");
  context.font = `10.5px ${style("--font")}`;
  context.beginPath();

  const across = stepFor(southEast.lng - northWest.lng, width);
  for (const longitude of multiples(across, northWest.lng, southEast.lng)) {
    const x = Math.round(toX(longitude) * scale - left) + 0.5;
    context.moveTo(x, 0);
    context.lineTo(x, height);
    context.fillText(degrees(closeTo(longitude, 0), across, "E", "W"), x + 5, overhang.y + 15);
  }
  const down = stepFor(northWest.lat - southEast.lat, height);
  const [south, north] = [Math.max(southEast.lat, -LAST_LATITUDE), Math.min(northWest.lat, LAST_LATITUDE)];
  for (const latitude of multiples(down, south, north)) {
    const y = Math.round(toY(latitude) * scale - top) + 0.5;
    context.moveTo(0, y);
    context.lineTo(width, y);
    const hasRoom = Math.min(y, height - y) > overhang.y + ROOM_FOR_LABELS / 2;
    if (hasRoom) context.fillText(degrees(latitude, down, "N", "S"), overhang.x + 6, y - 5);
  }
  context.stroke();
}

/** @param {number} span In degrees. @param {number} pixels */
function stepFor(span, pixels) {
  return STEPS.find((step) => (step / span) * pixels >= LEAST_SPACING) ?? 90;
}

/** @param {number} step @param {number} from @param {number} to */
function* multiples(step, from, to) {
  for (let count = Math.ceil(from / step); count * step <= to; count++) yield count * step;
}

/** @param {number} value @param {number} step @param {string} positive @param {string} negative */
function degrees(value, step, positive, negative) {
  const text = `${Math.abs(value).toFixed(Math.max(0, -Math.floor(Math.log10(step) + 1e-9)))}°`;
  return value ? `${text} ${value > 0 ? positive : negative}` : text;
}
