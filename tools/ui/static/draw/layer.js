/** The drawing on the map: its lines, and a handle to drag for each point in sight. */

/** @import { Position } from "../base/types.js" */
/** @import { Address, Point } from "./drawing.js" */
import { byId, byKey, h } from "../base/dom.js";
import { on, page } from "../base/store.js";
import { waypointAt } from "../map/items.js";
import { map } from "../map/map.js";
import { closeTo } from "../model/shape.js";
import { copyOf } from "./copying.js";
import { editor } from "./drawing.js";
import { addToRoute, addWaypoint, choose, continueRoute, halfway, insert } from "./edits.js";
import { isChosen, move, remove, toPosition } from "./edits.js";

const MOST_HANDLES = 400;
const HANDLE_SIZE = 16; // Pixels, as are the next two.
const SHORTEST_LEG_WITH_HANDLE = 44;
const KEY_STEP = 5;
/** @type {Record<string, [number, number]>} */
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

const layer = L.layerGroup();
const preview = L.polyline([], { className: "drawn-preview", interactive: false });
let isDragging = false;
let lastAdded = Promise.resolve();

export function startDrawingLayer() {
  layer.addTo(map);
  on(["drawing", "editor", "mode"], draw);
  map.on("moveend", draw);
  map.on("click", (event) => page.mode === "draw" && addAt(event.latlng));
  byId("map").addEventListener("keydown", (event) => {
    if (page.mode !== "draw" || event.target !== event.currentTarget) return;
    if (event.key === "Enter") addAt(map.getCenter());
    if (["Delete", "Backspace"].includes(event.key) && editor.chosen) remove(editor.chosen);
  });
  // Two quick clicks are two points, and no zoom.
  on(["mode"], () => (page.mode === "draw" ? map.doubleClickZoom.disable() : map.doubleClickZoom.enable()));
}

/** A route that is clicked onto a waypoint goes through that very waypoint. @param {L.LatLng} place */
function addAt(place) {
  const position = toPosition(place);
  if (editor.tool === "waypoint") return addWaypoint(position);
  const waypoint = waypointAt(place);
  const copy = waypoint && copyOf(waypoint).catch(() => null);
  // The copy comes from the server, and a later click must not overtake it.
  lastAdded = lastAdded.then(async () => addToRoute((await copy)?.waypoints[0] ?? { name: "", position }));
}

/** In the copy of the world that the map shows, with no jump at 180 degrees. @param {Position[]} positions */
export function placesOf(positions) {
  let longitude = map.getCenter().lng;
  return positions.map((position) => {
    longitude = closeTo(position.longitude, longitude);
    return L.latLng(position.latitude, longitude);
  });
}

/** With the shape of the roads between the points. @param {Point[]} points */
export function lineOf(points) {
  return placesOf(points.flatMap((point) => [point.position, ...(point.path ?? [])]));
}

function draw() {
  if (isDragging) return;
  const container = byId("map");
  const hadFocus = container.contains(document.activeElement) && document.activeElement;
  layer.clearLayers();
  if (page.mode !== "draw") return;
  const { routes, waypoints } = editor.drawing;
  routes.forEach(({ points }, route) => drawRoute(points, route));
  const places = waypoints.map((point) => placesOf([point.position])[0]);
  for (const index of inSight(places)) pointHandle({ route: null, index }, waypoints[index], places[index], []);
  if (hadFocus && !hadFocus.isConnected) {
    (byKey(container, hadFocus.getAttribute("data-key") ?? "") ?? container).focus({ preventScroll: true });
  }
}

/** The numbers of the places that get a handle. Of too many, only every so many do. @param {L.LatLng[]} places */
function inSight(places) {
  const bounds = map.getBounds().pad(0.1);
  const numbers = [...places.keys()].filter((index) => bounds.contains(places[index]));
  return numbers.filter((_, count) => count % Math.ceil(numbers.length / MOST_HANDLES) === 0);
}

/**
 * Handles that would cover each other wait until the map is zoomed in.
 * @param {number[]} numbers @param {L.LatLng[]} places @param {number} route
 */
function spacedOut(numbers, places, route) {
  let last = L.point(Infinity, Infinity);
  return numbers.filter((index) => {
    const own = map.project(places[index]);
    const isShown = own.distanceTo(last) >= HANDLE_SIZE || index === places.length - 1 || isChosen({ route, index });
    if (isShown) last = own;
    return isShown;
  });
}

/** @param {Point[]} points @param {number} route */
function drawRoute(points, route) {
  const isActive = route === editor.route;
  L.polyline(lineOf(points), { className: "drawn-halo", interactive: false }).addTo(layer);
  const style = { className: isActive ? "drawn-line" : "drawn-line resting", interactive: !isActive };
  L.polyline(lineOf(points), { ...style, bubblingMouseEvents: false })
    .on("click", () => continueRoute(route))
    .addTo(layer);
  if (!isActive) return;
  const places = placesOf(points.map((point) => point.position));
  for (const index of spacedOut(inSight(places), places, route)) {
    const [before, own, after] = [places[index - 1], places[index], places[index + 1]];
    pointHandle({ route, index }, points[index], own, [before, after].filter(Boolean));
    if (before && map.project(before).distanceTo(map.project(own)) > SHORTEST_LEG_WITH_HANDLE) {
      const middle = halfway(points[index - 1].position, points[index].position);
      middleHandle({ route, index }, L.latLng(middle.latitude, closeTo(middle.longitude, own.lng)), [before, own]);
    }
  }
}

/** @param {Address} address @param {Point} point @param {L.LatLng} place @param {L.LatLng[]} neighbours */
function pointHandle(address, point, place, neighbours) {
  const { route, index } = address;
  const classes = ["handle", route === null ? "waypoint" : index === 0 && "first", isChosen(address) && "chosen"];
  const title = route === null ? `Waypoint ${point.name}` : `Point ${index + 1}`;
  const label = h("span", {}, point.name);
  const icon = L.divIcon({
    className: classes.filter(Boolean).join(" "),
    iconSize: [HANDLE_SIZE, HANDLE_SIZE],
    html: label,
  });
  const marker = handle(place, { icon, title, zIndexOffset: 500 }, neighbours, (position) => {
    editor.chosen = address;
    move(address, position);
  });
  const joinsRoute = route === null && editor.tool === "route";
  marker.on("click", () => (joinsRoute ? addToRoute(structuredClone(point)) : choose(address)));
  marker.on("contextmenu", () => remove(address));
  const element = /** @type {HTMLElement} */ (marker.getElement());
  element.dataset.key = `${route}/${index}`;
  element.setAttribute("aria-label", title);
  element.addEventListener("keydown", (event) => {
    const [right, down] = ARROWS[event.key] ?? [];
    if (["Delete", "Backspace"].includes(event.key)) remove(address);
    else if (event.key === "Enter") marker.fire("click");
    else if (event.key in ARROWS) {
      editor.chosen = address;
      const moved = map.unproject(map.project(place).add([right * KEY_STEP, down * KEY_STEP]));
      move(address, toPosition(moved), `place of ${route}/${index}`);
    } else return;
    event.preventDefault();
    event.stopPropagation();
  });
}

/** Clicking or dragging it inserts a point. @param {Address} address @param {L.LatLng} place @param {L.LatLng[]} ends */
function middleHandle(address, place, ends) {
  const icon = L.divIcon({ className: "handle middle", iconSize: [12, 12] });
  const options = { icon, title: "Click or drag to insert a point", keyboard: false };
  const marker = handle(place, options, ends, (position) => insert(address, position));
  marker.on("click", () => insert(address, toPosition(place)));
}

/**
 * @param {L.LatLng} place @param {L.MarkerOptions} options @param {L.LatLng[]} neighbours
 * @param {(position: Position) => void} dropped
 */
function handle(place, options, neighbours, dropped) {
  const marker = L.marker(place, { ...options, draggable: true, autoPanOnFocus: false }).addTo(layer);
  marker.on("dragstart", () => (isDragging = true));
  marker.on("drag", () => preview.setLatLngs(neighbours.map((other) => [other, marker.getLatLng()])).addTo(layer));
  // The click that ends a drag must still find the marker, or the map would take it for a new point.
  marker.on("dragend", () => {
    setTimeout(() => {
      isDragging = false;
      dropped(toPosition(marker.getLatLng()));
    });
  });
  return marker;
}
