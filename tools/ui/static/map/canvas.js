/** A layer that paints on one canvas. While the map is dragged the picture only moves, whatever is on it. */

const OVERHANG = 0.25; // Of the map's size, on each side.
const TILE_SIZE = 256;

/**
 * @typedef {object} View A place on the Mercator square is at `x * scale - left`, `y * scale - top` on the canvas.
 * @property {number} scale
 * @property {number} left
 * @property {number} top
 * @property {number} width
 * @property {number} height
 * @property {L.Point} overhang The corner of the part that is in sight.
 * @property {(name: string) => string} style The value of a variable in the style sheet.
 */

/** The side of the Mercator square in pixels. @param {L.Map} map */
export function scaleOf(map) {
  return TILE_SIZE * 2 ** map.getZoom();
}

/**
 * @param {L.Map} map @param {string} pane The style sheet gives each pane its height in the stack.
 * @param {(context: CanvasRenderingContext2D, view: View) => void} paint
 * @returns {() => void} Asks for a new picture.
 */
export function addCanvas(map, pane, paint) {
  const canvas = L.DomUtil.create("canvas", "leaflet-zoom-animated", map.createPane(pane));
  const context = /** @type {CanvasRenderingContext2D} */ (canvas.getContext("2d"));
  let painted = { zoom: map.getZoom(), bounds: map.getPixelBounds() };
  let [isAsked, isZooming] = [false, false];

  function repaint() {
    isAsked = false;
    if (isZooming) return;
    const overhang = map.getSize().multiplyBy(OVERHANG).round();
    const size = map.getSize().add(overhang.multiplyBy(2));
    const corner = map.getPixelBounds().getTopLeft().subtract(overhang);
    painted = { zoom: map.getZoom(), bounds: L.bounds(corner, corner.add(size)) };
    L.DomUtil.setTransform(canvas, corner.subtract(map.getPixelOrigin()), 1);
    const pixels = size.multiplyBy(devicePixelRatio).round();
    // Setting a size makes a new canvas, which takes longer than clearing the old one.
    if (canvas.width === pixels.x && canvas.height === pixels.y) context.clearRect(0, 0, pixels.x, pixels.y);
    else Object.assign(canvas, { width: pixels.x, height: pixels.y });
    canvas.style.width = `${size.x}px`;
    canvas.style.height = `${size.y}px`;
    context.save();
    context.scale(devicePixelRatio, devicePixelRatio);
    const styles = getComputedStyle(canvas);
    const style = (/** @type {string} */ name) => styles.getPropertyValue(name);
    const place = { left: corner.x, top: corner.y, width: size.x, height: size.y };
    paint(context, { scale: scaleOf(map), ...place, overhang, style });
    context.restore();
  }

  function ask() {
    if (!isAsked) requestAnimationFrame(repaint);
    isAsked = true;
  }

  /** Stretch the old picture until the zoom has ended. @param {L.LatLng} centre @param {number} zoom */
  function stretch(centre, zoom) {
    const factor = map.getZoomScale(zoom, painted.zoom);
    const origin = map.project(centre, zoom).subtract(map.getSize().divideBy(2));
    const corner = painted.bounds.getTopLeft().multiplyBy(factor).subtract(origin);
    L.DomUtil.setTransform(canvas, map.containerPointToLayerPoint(corner), factor);
  }

  map.on("zoomstart", () => (isZooming = true));
  map.on("zoomend", () => (isZooming = false));
  map.on("zoomanim", (event) => stretch(event.center, event.zoom));
  map.on("zoom viewreset", () => stretch(map.getCenter(), map.getZoom()));
  map.on("move", () => painted.bounds.contains(map.getPixelBounds()) || ask());
  map.on("moveend resize", ask);
  matchMedia("(prefers-color-scheme: dark)").addEventListener("change", ask);
  ask();
  return ask;
}
