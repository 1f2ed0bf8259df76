/** The items of both lists on the map, and finding the one under the pointer. */

/** @import { Item } from "../model/item.js" */
/** @import { Painted } from "./painting.js" */
import { itemsOf, on, page, pointAt, select, shownItemsOf, sources } from "../base/store.js";
import { tickedItems } from "../look/ticked.js";
import { addCanvas, scaleOf } from "./canvas.js";
import { map, zoomTo } from "./map.js";
import { paintLines, paintPoints } from "./painting.js";
import { toX, toY } from "../model/shape.js";

const REACH = 10; // Pixels.
const PROFILE_REACH = 40;
const STORAGE_KEY = "sources seen";

/** @type {Painted[]} From the bottom up. */
let painted = [];

export function startItemsOnMap() {
  const repaint = addCanvas(map, "items", (context, view) => {
    const lines = painted.filter(({ item }) => !item.isPoint);
    const points = painted.filter(({ item }) => item.isPoint);
    paintLines(context, view, lines);
    paintPoints(context, view, points);
  });
  on(["sources", "search", "ticks", "selected", "mode"], () => {
    painted = toPaint();
    repaint();
  });
  on(["sources"], zoomToNewSources);
  map.on("click", (event) => page.mode === "look" && select(waypointAt(event.latlng) ?? lineAt(event.latlng)));
  map.on("mousemove", followPointer);
  map.on("mouseout", () => pointAt(null));
}

/** Once some items are ticked, the others fade. Behind a drawing, all lines do. */
function toPaint() {
  const hasTicks = tickedItems().length > 0;
  const all = sources()
    .toReversed()
    .flatMap(shownItemsOf)
    .flatMap((item) => {
      const selected = page.mode === "look" && item === page.selected;
      const faint = page.mode === "draw" ? !item.isPoint : hasTicks && !selected && !page.ticked.has(item.id);
      return item.shape ? [{ item, shape: item.shape, faint, selected }] : [];
    });
  const rank = (/** @type {Painted} */ { faint, selected }) => Number(selected) - Number(faint);
  return all.sort((one, other) => rank(one) - rank(other));
}

/** A reload keeps the view, and so does drawing. */
function zoomToNewSources() {
  const seen = JSON.parse(sessionStorage.getItem(STORAGE_KEY) ?? "[]");
  if (page.mode !== "draw") zoomTo(sources().flatMap((source) => (seen.includes(source.id) ? [] : itemsOf(source))));
  sessionStorage.setItem(STORAGE_KEY, JSON.stringify([...page.items.keys()]));
}

/** @param {L.LeafletMouseEvent} event */
function followPointer({ latlng, originalEvent }) {
  if (page.mode !== "look" || originalEvent.buttons) return;
  const near = page.selected?.isPoint ? null : page.selected?.shape?.nearest(toX(latlng.lng), toY(latlng.lat));
  pointAt(near && near.gap * scaleOf(map) <= PROFILE_REACH ? near.index : null);
  map.getContainer().classList.toggle("over-item", Boolean(waypointAt(latlng) ?? lineAt(latlng)));
}

/** @param {L.LatLng} place */
export function waypointAt(place) {
  return closest(place, (item) => item.isPoint);
}

/** @param {L.LatLng} place */
function lineAt(place) {
  return closest(place, (item) => !item.isPoint);
}

/** @param {L.LatLng} place @param {(item: Item) => boolean} counts */
function closest({ lat, lng }, counts) {
  let [least, found] = [REACH / scaleOf(map), /** @type {Item | null} */ (null)];
  for (const { item, shape } of painted) {
    const gap = counts(item) ? shape.nearest(toX(lng), toY(lat)).gap : Infinity;
    if (gap <= least) [least, found] = [gap, item];
  }
  return found;
}
