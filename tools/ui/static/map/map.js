/** The map itself: its tiles, its controls, and where it looks. */

/** @import { Item } from "../model/item.js" */
import { byId, h, iconButton } from "../base/dom.js";
import { page, shownItemsOf, sources } from "../base/store.js";
import { addCanvas } from "./canvas.js";
import { paintGrid } from "./grid.js";
import { closeTo } from "../model/shape.js";

const STORAGE_KEY = "view";
const MAX_ZOOM = 19;
const CLOSEST_FIT = 16;
const PADDING = 44;
const LEVELS_BELOW_TILES = 2; // Further out, a view would take thousands of tiles.

export const map = L.map("map", { zoomControl: false, attributionControl: false, minZoom: 2, maxZoom: MAX_ZOOM });

export function startMap() {
  const [latitude, longitude, zoom] = JSON.parse(sessionStorage.getItem(STORAGE_KEY) ?? "[30, 0, 2]");
  map.setView([latitude, longitude], zoom);
  addEventListener("pagehide", () => {
    const { lat, lng } = map.getCenter();
    sessionStorage.setItem(STORAGE_KEY, JSON.stringify([lat, lng, map.getZoom()]));
  });

  new ResizeObserver(() => map.invalidateSize()).observe(map.getContainer());
  addCanvas(map, "grid", paintGrid);
  addTiles();
  L.control.scale({ position: "bottomleft", maxWidth: 120 }).addTo(map);
  L.control.zoom({ position: "topright" }).addTo(map);
  const showAll = iconButton("fit", "Show everything", () => zoomTo(sources().flatMap(shownItemsOf)));
  addControl("topright", h("div", { class: "leaflet-bar" }, showAll));
}

function addTiles() {
  const { template, attribution, attribution_link: link, min_zoom: lowest, max_zoom: highest } = page.setup.base_map;
  if (!template) {
    map.options.zoomSnap = 0.25; // Only tiles look best at whole levels.
    return;
  }
  // Tiles are asked for only once the map is at rest, and only for what is in sight.
  const onlyAtRest = { updateWhenIdle: true, updateWhenZooming: false };
  const zooms = { minNativeZoom: lowest, maxNativeZoom: highest, minZoom: lowest - LEVELS_BELOW_TILES };
  L.tileLayer(template, { ...onlyAtRest, ...zooms, maxZoom: MAX_ZOOM }).addTo(map);
  if (!attribution) return;
  const credit = link ? h("a", { href: link, target: "_blank", rel: "noopener" }, attribution) : attribution;
  addControl("bottomright", h("div", { class: "leaflet-control-attribution" }, credit));
}

/** @param {L.ControlPosition} position @param {HTMLElement} element */
function addControl(position, element) {
  L.DomEvent.disableClickPropagation(element);
  Object.assign(new L.Control({ position }), { onAdd: () => element }).addTo(map);
}

/** @param {Item[]} items */
export function zoomTo(items) {
  const shapes = items.flatMap((item) => item.shape ?? []);
  const corners = shapes.flatMap(({ south, west, north, east }) => {
    const shift = closeTo(west, shapes[0].west) - west; // Neighbours across 180 degrees stay neighbours.
    return [L.latLng(south, west + shift), L.latLng(north, east + shift)];
  });
  zoomToPlaces(corners);
}

/** Clear of the card with the details. @param {L.LatLng[]} places */
export function zoomToPlaces(places) {
  if (!places.length) return;
  map.fitBounds(L.latLngBounds(places), {
    paddingTopLeft: [PADDING, PADDING + byId("draw-tools").offsetHeight],
    paddingBottomRight: [PADDING, PADDING + byId("details").offsetHeight],
    maxZoom: CLOSEST_FIT,
    animate: false,
  });
}
