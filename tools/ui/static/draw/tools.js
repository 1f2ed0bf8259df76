/** The bar on the map while drawing: what a click adds, undo and redo, and the count against the unit's limit. */

import { isDialogOpen } from "../base/dialog.js";
import { button, byId, fill, h, iconButton, whenChanged } from "../base/dom.js";
import { announce, itemsOf, on, page } from "../base/store.js";
import { counted, number } from "../base/text.js";
import { editor, redo, undo } from "./drawing.js";

export function startDrawingTools() {
  const shown = () => [page.mode, editor.tool, editor.past.length > 0, editor.future.length > 0, tally()];
  on(["drawing", "editor", "mode", "units", "sources"], whenChanged(shown, draw));
  document.addEventListener("keydown", (event) => {
    const key = event.key.toLowerCase();
    if (page.mode !== "draw" || isDialogOpen() || !(event.ctrlKey || event.metaKey) || !["z", "y"].includes(key))
      return;
    event.preventDefault();
    if (key === "y" || event.shiftKey) redo();
    else undo();
  });
}

function draw() {
  const bar = byId("draw-tools");
  bar.hidden = page.mode !== "draw";
  const tool = (/** @type {typeof editor.tool} */ name, /** @type {string} */ label) => {
    const take = () => {
      editor.tool = name;
      announce("editor");
    };
    return button(label, take, { icon: name, "aria-pressed": String(editor.tool === name) });
  };
  const { count, limit, noun, remark } = tally();
  const isOver = limit !== null && count > limit;
  const text = limit === null ? counted(count, noun) : `${number(count)} of ${counted(limit, noun)}`;
  fill(
    bar,
    h(
      "div",
      { class: "segments", role: "group", "aria-label": "A click adds" },
      tool("route", "Route"),
      tool("waypoint", "Waypoint"),
    ),
    iconButton("undo", "Undo", undo, { disabled: !editor.past.length }),
    iconButton("redo", "Redo", redo, { disabled: !editor.future.length }),
    h(
      "div",
      { id: "limit", class: isOver ? "over" : "", role: "status" },
      h("strong", {}, text),
      limit !== null && h("progress", { max: limit, value: count, "aria-hidden": "true" }),
      h("small", {}, isOver ? "More than the unit takes" : remark),
    ),
  );
}

function tally() {
  const { units, download } = page.state;
  const { routes, waypoints } = editor.drawing;
  const isRoute = editor.tool === "route";
  const noun = isRoute ? "route point" : "waypoint";
  const count = isRoute ? (routes[editor.route]?.points.length ?? 0) : waypoints.length;
  if (!units.chosen) return { count, noun, limit: null, remark: "Connect a unit to see its limit" };
  const limit = units.chosen.limits[isRoute ? "route_points" : "waypoints"];
  if (limit === null) return { count, noun, limit, remark: "This model's limit is not known" };
  const held = isRoute || !download ? 0 : itemsOf(download).filter((item) => item.kind === "waypoints").length;
  return { count: count + held, noun, limit, remark: held ? `With ${number(held)} on the unit` : "" };
}
