/** Bringing items from the lists into the drawing. The library turns a track into a route. */

/** @import { Item } from "../model/item.js" */
/** @import { Drawing } from "./drawing.js" */
import { post } from "../base/api.js";
import { byId } from "../base/dom.js";
import { setMode } from "../base/modes.js";
import { page } from "../base/store.js";
import { zoomTo } from "../map/map.js";
import { change, editor } from "./drawing.js";

const POINTS_WITHOUT_A_UNIT = 50;

/** @param {Item} item @returns {Promise<Drawing>} */
export async function copyOf(item) {
  const most = page.state.units.chosen?.limits.route_points ?? POINTS_WITHOUT_A_UNIT;
  const { waypoints = [], routes = [] } = await post("copy", { items: [item.id], max_points: most });
  // The format leaves out what is empty.
  return { waypoints, routes: routes.map((/** @type {object} */ route) => ({ name: "", points: [], ...route })) };
}

/** @param {Item} item */
export async function copyToDrawing(item) {
  const { waypoints, routes } = await copyOf(item);
  change((drawing) => {
    if (routes.length) editor.route = drawing.routes.length;
    editor.tool = routes.length ? "route" : "waypoint";
    editor.chosen = routes.length ? null : { route: null, index: drawing.waypoints.length };
    drawing.waypoints.push(...waypoints);
    drawing.routes.push(...routes);
  });
  setMode("draw");
  zoomTo([item]);
  byId("map").focus(); // The button that had the focus is gone.
}
