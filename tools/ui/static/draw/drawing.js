/**
 * The drawing, with its history and its copy in the browser's storage, which all tabs share.
 *
 * It is a document in the library's JSON format, so a copied item keeps the details that the page knows nothing of.
 */

/** @import { Position } from "../base/types.js" */
import { announce } from "../base/store.js";

/** @typedef {{name: string, position: Position, path?: Position[], [detail: string]: unknown}} Point */
/** @typedef {{name: string, points: Point[], [detail: string]: unknown}} Route */
/** @typedef {{waypoints: Point[], routes: Route[]}} Drawing */
/** @typedef {{route: number | null, index: number}} Address Where a point is. A waypoint has no route. */

const STORAGE_KEY = "drawing";
const MOST_UNDOS = 200;

export const editor = {
  /** @type {Drawing} It is replaced at each change, and never altered. */
  drawing: { waypoints: [], routes: [] },
  /** Whether it has been saved or sent as it is now. */
  isKept: true,
  /** Whether the browser had room for its copy. */
  isStored: true,
  /** @type {Drawing[]} */
  past: [],
  /** @type {Drawing[]} */
  future: [],
  /** @type {"route" | "waypoint"} What a click on the map adds. */
  tool: "route",
  /** The route that clicks add to. One past the last: a click starts a new one. */
  route: 0,
  /** @type {Address | null} */
  chosen: null,
};

let lastStep = "";

export function startDrawing() {
  addEventListener("storage", (event) => event.key === STORAGE_KEY && followOtherTab());
  addEventListener("beforeunload", (event) => hasUnsavedWork() && event.preventDefault());
  const { drawing, isKept } = stored();
  editor.route = Math.max(0, drawing.routes.length - 1);
  show(drawing, isKept);
}

export function isEmpty() {
  const { waypoints, routes } = editor.drawing;
  return !waypoints.length && !routes.length;
}

export function hasUnsavedWork() {
  return !editor.isKept && !isEmpty();
}

/**
 * Make a change that can be undone. Changes in a row under one `step`, such as the letters of a name, undo together.
 * @param {(drawing: Drawing) => void} alter It is given a copy. @param {string} [step]
 */
export function change(alter, step = "") {
  const drawing = structuredClone(editor.drawing);
  alter(drawing);
  if (!step || step !== lastStep) remember();
  lastStep = step;
  put(drawing);
}

export function undo() {
  stepThroughHistory(editor.past, editor.future);
}

export function redo() {
  stepThroughHistory(editor.future, editor.past);
}

/** The drawing for a request, and what to call when it has safely arrived. */
export function handOver() {
  const { drawing } = editor;
  const whenKept = () => editor.drawing === drawing && put(drawing, true);
  return { selection: { drawing: { format: "garmin-link", version: 1, ...drawing } }, whenKept };
}

/** @param {Drawing[]} from @param {Drawing[]} to */
function stepThroughHistory(from, to) {
  const drawing = from.pop();
  if (!drawing) return;
  to.push(editor.drawing);
  lastStep = "";
  editor.chosen = null;
  put(drawing);
}

function remember() {
  editor.past = [...editor.past, editor.drawing].slice(-MOST_UNDOS);
  editor.future = [];
  lastStep = "";
}

/** @param {Drawing} drawing */
function put(drawing, isKept = false) {
  try {
    localStorage.setItem(STORAGE_KEY, JSON.stringify({ drawing, isKept }));
    editor.isStored = true;
  } catch {
    editor.isStored = false;
  }
  show(drawing, isKept);
}

/** @returns {{drawing: Drawing, isKept: boolean}} */
function stored() {
  return JSON.parse(localStorage.getItem(STORAGE_KEY) ?? "null") ?? editor;
}

/** Its changes can be undone here too. That it has saved or sent the drawing is no change. */
function followOtherTab() {
  const { drawing, isKept } = stored();
  if (JSON.stringify(drawing) === JSON.stringify(editor.drawing)) return show(editor.drawing, isKept);
  remember();
  editor.chosen = null;
  show(drawing, isKept);
}

/** @param {Drawing} drawing @param {boolean} isKept */
function show(drawing, isKept) {
  Object.assign(editor, { drawing, isKept, route: Math.min(editor.route, drawing.routes.length) });
  announce("drawing");
}
