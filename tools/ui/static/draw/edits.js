/** What can be done to the drawing. */

/** @import { Position } from "../base/types.js" */
/** @import { Address, Drawing, Point } from "./drawing.js" */
import { announce } from "../base/store.js";
import { closeTo } from "../model/shape.js";
import { change, editor } from "./drawing.js";

// These details of a copied point describe its old place, or the old way to the next point.
const OF_THE_PLACE = ["altitude", "depth", "waypoint_class", "subclass", "facility", "address", "cross_road", "city"];
const OF_THE_LEG = ["path", "link", "leg_duration"];

/** @param {Drawing} drawing @param {number | null} route */
export function pointsOf(drawing, route) {
  return route === null ? drawing.waypoints : drawing.routes[route].points;
}

/** @param {L.LatLng} place @returns {Position} */
export function toPosition({ lat, lng }) {
  const rounded = (/** @type {number} */ degrees) => Number(degrees.toFixed(6));
  return { latitude: rounded(Math.max(-90, Math.min(90, lat))), longitude: rounded(closeTo(lng, 0)) };
}

/** @param {Position} one @param {Position} other */
export function halfway(one, other) {
  const longitude = (one.longitude + closeTo(other.longitude, one.longitude)) / 2;
  return toPosition(L.latLng((one.latitude + other.latitude) / 2, longitude));
}

/** @param {Address | null} address */
export function choose(address) {
  editor.chosen = address;
  editor.route = address?.route ?? editor.route;
  announce("editor");
}

/** @param {Address} address */
export function isChosen({ route, index }) {
  return editor.chosen?.route === route && editor.chosen.index === index;
}

/** The next clicks add to this route, or start a new one if there is none of that number. @param {number} route */
export function continueRoute(route) {
  Object.assign(editor, { route, tool: "route", chosen: null });
  announce("editor");
}

/** @param {Position} position */
export function addWaypoint(position) {
  editor.chosen = { route: null, index: editor.drawing.waypoints.length };
  change(({ waypoints }) => waypoints.push({ name: freeName("WP", waypoints), position }));
}

/** @param {Point} point */
export function addToRoute(point) {
  change((drawing) => {
    drawing.routes[editor.route] ??= { name: freeName("Route ", drawing.routes), points: [] };
    insertInto(drawing, { route: editor.route, index: drawing.routes[editor.route].points.length }, point);
  });
}

/** @param {Address} address @param {Position} position */
export function insert(address, position) {
  change((drawing) => insertInto(drawing, address, { name: "", position }));
}

/** @param {Address} address @param {Position} position @param {string} [step] */
export function move(address, position, step) {
  change((drawing) => {
    const point = pointsOf(drawing, address.route)[address.index];
    point.position = position;
    for (const detail of [...OF_THE_PLACE, ...OF_THE_LEG]) delete point[detail];
    straightenLegTo(drawing, address);
  }, step);
}

/** A route goes with its last point. @param {Address} address */
export function remove(address) {
  const { route, index } = address;
  if (route !== null && editor.drawing.routes[route].points.length === 1) return removeRoute(route);
  editor.chosen = null;
  change((drawing) => {
    pointsOf(drawing, route).splice(index, 1);
    straightenLegTo(drawing, address);
  });
}

/** @param {number} route */
export function removeRoute(route) {
  editor.chosen = null;
  if (editor.route > route) editor.route -= 1;
  change((drawing) => drawing.routes.splice(route, 1));
}

/** @param {Address} address @param {string} name */
export function rename({ route, index }, name) {
  change((drawing) => (pointsOf(drawing, route)[index].name = name), `name of ${route}/${index}`);
}

/** @param {number} route @param {string} name */
export function renameRoute(route, name) {
  change((drawing) => (drawing.routes[route].name = name), `name of ${route}`);
}

export function clear() {
  editor.chosen = null;
  change((drawing) => Object.assign(drawing, { waypoints: [], routes: [] }));
}

/** @param {Drawing} drawing @param {Address} address @param {Point} point */
function insertInto(drawing, address, point) {
  editor.chosen = address;
  pointsOf(drawing, address.route).splice(address.index, 0, point);
  straightenLegTo(drawing, address);
}

/** @param {Drawing} drawing @param {Address} address */
function straightenLegTo(drawing, { route, index }) {
  if (route === null) return;
  const points = pointsOf(drawing, route);
  for (const detail of OF_THE_LEG) delete points[index - 1]?.[detail];
  delete points[index]?.arrives_by;
}

/** @param {string} stem @param {{name: string}[]} others */
function freeName(stem, others) {
  const taken = new Set(others.map((other) => other.name));
  let count = 1;
  while (taken.has(stem + count)) count += 1;
  return stem + count;
}
