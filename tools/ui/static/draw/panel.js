/** The side panel while drawing: each route and waypoint, to rename, place exactly or delete. */

/** @import { Position } from "../base/types.js" */
/** @import { Address, Point, Route } from "./drawing.js" */
import { button, byId, fill, h, iconButton, whenChanged } from "../base/dom.js";
import { icon } from "../base/icons.js";
import { startListKeys, withTabStop } from "../base/list-keys.js";
import { box, emptyState, paragraph } from "../base/messages.js";
import { on, page } from "../base/store.js";
import { counted, distance, place } from "../base/text.js";
import { openSave } from "../look/save.js";
import { map, zoomToPlaces } from "../map/map.js";
import { openSend } from "../unit/transfer.js";
import { editor, handOver, hasUnsavedWork, isEmpty } from "./drawing.js";
import { choose, clear, continueRoute, halfway, insert, isChosen, move } from "./edits.js";
import { pointsOf, remove, removeRoute, rename, renameRoute } from "./edits.js";
import { lineOf, placesOf } from "./layer.js";

const MOST_ROWS = 300;

/** @type {(() => void)[]} Each brings a part of the rows up to date. Building them again would disturb typing. */
let updates = [];

export function startDrawingPanel() {
  const layout = () => {
    const { routes, waypoints } = editor.drawing;
    const parts = [editor.route, editor.isStored, firstRow(null), firstRow(editor.route)];
    return [routes.map((route) => route.points.length), waypoints.length, ...parts];
  };
  startListKeys(byId("drawn"));
  on(["drawing", "editor"], whenChanged(layout, drawRows));
  on(["drawing", "editor", "units"], () => updates.forEach((update) => update()));
  on(
    ["drawing", "editor"],
    whenChanged(() => editor.chosen, scrollToChosen),
  );
  on(
    ["drawing"],
    whenChanged(() => [isEmpty(), hasUnsavedWork()], drawActions),
  );
}

function drawActions() {
  const save = () => {
    const { selection, whenKept } = handOver();
    openSave(selection, editor.drawing.routes[0]?.name || "Waypoints", whenKept);
  };
  const send = () => {
    const { selection, whenKept } = handOver();
    openSend(selection, whenKept);
  };
  const newRoute = () => continueRoute(editor.drawing.routes.length);
  fill(
    byId("draw-top"),
    h("h2", {}, "Your drawing"),
    button("New route", newRoute, { class: "small", icon: "plus", disabled: isEmpty() }),
    button("Clear", clear, { class: "small", disabled: isEmpty() }),
  );
  const status = hasUnsavedWork() ? "Not saved or sent yet." : "Saved or sent as it is.";
  fill(
    byId("draw-actions"),
    h("p", { class: "status", role: "status" }, isEmpty() ? "Nothing is drawn yet." : status),
    button("Save as…", save, { icon: "file", disabled: isEmpty() }),
    button("Send to unit…", send, { icon: "send", class: "primary", disabled: isEmpty() }),
  );
}

function drawRows() {
  const { routes, waypoints } = editor.drawing;
  const tooLarge = "The browser has no room for this drawing, so a reload would lose it. Save it.";

  updates = [];
  fill(
    byId("drawn"),
    !editor.isStored && box("problem", paragraph(tooLarge)),
    ...routes.map(routeCard),
    editor.route === routes.length && routes.length > 0 && emptyState("Click on the map to start a new route."),
    waypoints.length > 0 &&
      h(
        "section",
        { class: "drawn" },
        h("div", { class: "drawn-top" }, icon("waypoint"), h("h3", {}, "Waypoints")),
        rows(null),
      ),
    isEmpty() && howToDraw(),
  );
}

function howToDraw() {
  const steps = [
    ["Click", "on the map to add a point."],
    ["Drag", "a point to move it, or the small dot between two points to insert one."],
    ["Right-click", "a point to delete it."],
    ["By keyboard,", "move the map with the arrow keys, and press Enter to add a point at its centre."],
  ];
  const hint = "To start from a track, choose it under Look, and press Turn into a route.";
  const items = steps.map(([action, rest]) => h("li", {}, h("strong", {}, action), ` ${rest}`));
  return h("div", { class: "how-to" }, h("ul", {}, ...items), h("p", {}, hint));
}

/** @param {Route} _ @param {number} route */
function routeCard(_, route) {
  const own = () => editor.drawing.routes[route];
  const name = textField(`Name of route ${route + 1}`, () => own().name, { placeholder: "Name" });
  name.addEventListener("input", () => renameRoute(route, name.value));
  const figures = h("p", { class: "hint" });
  updates.push(
    () => (figures.textContent = `${counted(own().points.length, "point")} · ${distance(lengthOf(own().points))}`),
  );
  const isActive = route === editor.route;
  const show = () => {
    continueRoute(route);
    zoomToPlaces(lineOf(own().points));
  };
  const top = h(
    "div",
    { class: "drawn-top" },
    icon("route"),
    name,
    iconButton(isActive ? "fit" : "edit", `${isActive ? "Zoom to" : "Edit"} route ${route + 1}`, show, {
      "data-key": `show ${route}`,
    }),
    iconButton("trash", `Delete route ${route + 1}`, () => removeRoute(route)),
  );
  return h("section", { class: isActive ? "drawn active" : "drawn" }, top, figures, isActive && rows(route));
}

/** @param {Point[]} points */
function lengthOf(points) {
  const line = lineOf(points);
  return line.slice(1).reduce((sum, end, leg) => sum + end.distanceTo(line[leg]), 0);
}

/** A long list shows only the part that the chosen point is in. @param {number | null} route */
function firstRow(route) {
  const index = editor.chosen?.route === route ? editor.chosen.index : 0;
  return index - (index % MOST_ROWS);
}

/** @param {number | null} route */
function rows(route) {
  const [count, first] = [pointsOf(editor.drawing, route).length, firstRow(route)];
  const shown = Array.from({ length: Math.min(MOST_ROWS, count - first) }, (_, offset) => first + offset);
  const turnTo = (/** @type {string} */ label, /** @type {number} */ index) =>
    h(
      "li",
      {},
      button(label, () => choose({ route, index }), { class: "link more" }),
    );
  const list = h(
    "ol",
    {},
    first > 0 && turnTo("Earlier points", first - 1),
    ...shown.map((index) => row({ route, index }, index === count - 1)),
    first + MOST_ROWS < count && turnTo("Later points", first + MOST_ROWS),
  );
  return withTabStop(list);
}

/** @param {Address} address @param {boolean} isLast */
function row(address, isLast) {
  const { route, index } = address;
  const point = (offset = 0) => pointsOf(editor.drawing, route)[index + offset];
  const title = `${route === null ? "waypoint" : "point"} ${index + 1}`;
  const name = textField(`Name of ${title}`, () => point().name, { placeholder: "No name" });
  name.addEventListener("input", () => rename(address, name.value));
  const position = textField(`Position of ${title}`, () => place(point().position), { class: "position" });
  const remark = h("small", { role: "status" });
  position.addEventListener("change", () => {
    const typed = parsePosition(position.value);
    if (!typed) {
      remark.textContent = "Type the latitude and longitude in degrees: 47.3769, 8.5417";
      return;
    }
    move(address, typed);
    map.panInside(placesOf([typed])[0], { padding: [80, 80] });
  });
  const insertAfter = () => insert({ route, index: index + 1 }, halfway(point().position, point(1).position));
  const chooseOnce = () => {
    if (!isChosen(address)) choose(address);
  };
  const element = h(
    "li",
    { class: "point", focusin: chooseOnce },
    h("span", { class: "number" }, String(index + 1)),
    name,
    position,
    route === null || isLast ? h("span") : iconButton("plus", `Insert after ${title}`, insertAfter),
    iconButton("close", `Delete ${title}`, () => remove(address)),
    remark,
  );
  updates.push(() => {
    const most = page.state.units.chosen?.limits.name_length ?? Infinity;
    remark.textContent = point().name.length > most ? `The unit keeps only ${most} characters of a name.` : "";
    element.classList.toggle("selected", isChosen(address));
  });
  return element;
}

/** @param {string} label @param {() => string} value @param {Record<string, string>} attributes */
function textField(label, value, attributes) {
  const field = h("input", {
    type: "text",
    "aria-label": label,
    "data-key": label,
    spellcheck: "false",
    ...attributes,
  });
  updates.push(() => {
    if (field.value !== value()) field.value = value();
  });
  return field;
}

/** @param {string} text @returns {Position | null} */
function parsePosition(text) {
  const match = /^\s*([-+]?\d+(?:\.\d*)?)\s*[,;\s]\s*([-+]?\d+(?:\.\d*)?)\s*$/.exec(text);
  const [latitude, longitude] = [Number(match?.[1]), Number(match?.[2])];
  return Math.abs(latitude) <= 90 && Math.abs(longitude) <= 180 ? { latitude, longitude } : null;
}

function scrollToChosen() {
  byId("drawn").querySelector(".selected")?.scrollIntoView({ block: "nearest" });
}
