/** The two dots that move: the profile's cursor, and the unit's live position. */

import { on, page } from "../base/store.js";
import { runningJob } from "../unit/jobs.js";
import { map } from "./map.js";
import { closeTo } from "../model/shape.js";

const LIVE_ZOOM = 14;

export function startMarkers() {
  const cursor = dot("cursor-dot", 14);
  on(["pointer", "mode"], () => {
    const shape = page.mode === "look" ? page.selected?.shape : null;
    moveTo(cursor, shape && page.pointer !== null ? shape.place(page.pointer) : null);
  });

  const live = dot("live-dot", 18);
  on(["jobs"], () => {
    const job = runningJob();
    const position = job?.kind === "live" && job.result?.position;
    const isFirst = !map.hasLayer(live);
    const wasInSight = map.getBounds().contains(live.getLatLng());
    moveTo(live, position ? { lat: position.latitude, lng: position.longitude } : null);
    if (!position) return;
    if (isFirst) map.setView(live.getLatLng(), Math.max(map.getZoom(), LIVE_ZOOM), { animate: false });
    // The map follows the unit only while it is in sight, so the user can look elsewhere.
    else if (wasInSight && !map.getBounds().contains(live.getLatLng())) map.panTo(live.getLatLng());
  });
}

/** @param {string} className @param {number} size */
function dot(className, size) {
  const icon = L.divIcon({ className, iconSize: [size, size] });
  return L.marker([0, 0], { icon, interactive: false, keyboard: false, zIndexOffset: 1000 });
}

/** @param {L.Marker} marker @param {L.LatLngLiteral | null} place */
function moveTo(marker, place) {
  if (place) marker.setLatLng([place.lat, closeTo(place.lng, map.getCenter().lng)]).addTo(map);
  else marker.remove();
}
