/** Painting lines and waypoints. Lines are thinned here, for the eye only, to what the pixels can show. */

/** @import { Item } from "../model/item.js" */
/** @import { View } from "./canvas.js" */
/** @import { Shape } from "../model/shape.js" */

const FINEST_STEP = 1.5; // Pixels.
const MOST_CORNERS = 12_000; // In one picture. With more, the step grows.
const COARSEST_STEP = 12;
const CORNERS_PER_STROKE = 64; // A browser is slow to paint one long path that crosses itself.
const MOST_LABELS = 150;
const LONGEST_LABEL = 28;
const MANY_POINTS = 400;
const FAINT = 0.35;

/** @typedef {{item: Item, shape: Shape, faint: boolean, selected: boolean}} Painted */

/** @param {CanvasRenderingContext2D} context @param {View} view @param {Painted[]} lines */
export function paintLines(context, view, lines) {
  const { step, strokes } = thinned(lines, view);
  const isCrowded = step > FINEST_STEP;
  context.lineJoin = isCrowded ? "bevel" : "round";
  context.lineCap = isCrowded ? "butt" : "round";
  lines.forEach(({ item, faint, selected }, index) => {
    const width = (isCrowded ? 1 : 3) + (selected && !isCrowded ? 1.5 : 0);
    context.globalAlpha = faint ? FAINT : 1;
    if (!faint && !isCrowded) stroke(context, strokes[index], view.style("--halo"), width + 3);
    context.setLineDash(item.kind === "routes" ? [width * 2, width * 2.2] : []);
    stroke(context, strokes[index], view.style(item.colour), width);
    context.setLineDash([]);
  });
}

/** With the finest step that keeps the picture quick to paint. @param {Painted[]} lines @param {View} view */
function thinned(lines, view) {
  for (let step = FINEST_STEP; ; step *= 2) {
    const room = { corners: step < COARSEST_STEP ? MOST_CORNERS : Infinity };
    const strokes = lines.map(({ shape }) => strokesOf(shape, view, step, room));
    if (room.corners >= 0) return { step, strokes };
  }
}

/**
 * The parts of a line that are in sight, as x, y, x, y… It uses up `room`, and gives up when there is none left.
 * @param {Shape} shape @param {View} view @param {number} step @param {{corners: number}} room
 */
function strokesOf(shape, view, step, room) {
  const { scale, top, width, height } = view;
  const left = leftFor(shape, view);
  /** @type {number[][]} */
  const strokes = [];
  for (const [first, last] of shape.segments) {
    /** @type {number[] | null} */
    let corners = null;
    let fromX = shape.x[first] * scale - left;
    let fromY = shape.y[first] * scale - top;
    for (let index = first; index <= last; index++) {
      const x = shape.x[index] * scale - left;
      const y = shape.y[index] * scale - top;
      if (Math.abs(x - fromX) < step && Math.abs(y - fromY) < step && index < last) continue;
      const isBeside = Math.max(x, fromX) < 0 || Math.min(x, fromX) > width;
      if (isBeside || Math.max(y, fromY) < 0 || Math.min(y, fromY) > height) {
        corners = null;
      } else {
        if (!corners || corners.length > 2 * CORNERS_PER_STROKE) strokes.push((corners = [fromX, fromY]));
        corners.push(x, y);
        if (--room.corners < 0) return strokes;
      }
      fromX = x;
      fromY = y;
    }
  }
  return strokes;
}

/** The canvas's left edge in the copy of the world where the shape lies. @param {Shape} shape @param {View} view */
function leftFor(shape, { left, width, scale }) {
  return left - shape.turnsTo((left + width / 2) / scale) * scale;
}

/** @param {CanvasRenderingContext2D} context @param {number[][]} strokes @param {string} colour @param {number} width */
function stroke(context, strokes, colour, width) {
  context.strokeStyle = colour;
  context.lineWidth = width;
  for (const corners of strokes) {
    context.beginPath();
    for (let index = 0; index < corners.length; index += 2) context.lineTo(corners[index], corners[index + 1]);
    context.stroke();
  }
}

/** @param {CanvasRenderingContext2D} context @param {View} view @param {Painted[]} points */
export function paintPoints(context, view, points) {
  const { scale, top, width, height, style } = view;
  const inSight = points
    .map((point) => ({
      ...point,
      x: point.shape.x[0] * scale - leftFor(point.shape, view),
      y: point.shape.y[0] * scale - top,
    }))
    .filter(({ x, y }) => x >= 0 && x <= width && y >= 0 && y <= height);
  const [halo, ink, accent] = [style("--halo"), style("--point"), style("--accent")];
  const radius = inSight.length > MANY_POINTS ? 2.5 : 4.5;
  for (const { x, y, faint, selected } of inSight) {
    context.globalAlpha = faint ? FAINT : 1;
    if (inSight.length <= MANY_POINTS || selected) dot(context, x, y, selected ? 10 : radius + 2, halo);
    dot(context, x, y, selected ? 7 : radius, selected ? accent : ink);
  }

  context.font = `600 11.5px ${style("--font")}`;
  context.lineJoin = "round";
  context.lineWidth = 3.5;
  context.strokeStyle = halo;
  context.fillStyle = ink;
  /** @type {L.Bounds[]} */
  const taken = [];
  for (const { item, x, y, faint, selected } of inSight.toReversed()) {
    if (inSight.length > MOST_LABELS && !selected) continue;
    const text = item.name.length > LONGEST_LABEL ? `${item.name.slice(0, LONGEST_LABEL - 1)}…` : item.name;
    const start = x + (selected ? 13 : 10);
    const room = L.bounds([x - 6, y - 8], [start + context.measureText(text).width, y + 8]);
    if (taken.some((other) => other.intersects(room))) continue;
    taken.push(room);
    context.globalAlpha = faint ? 2 * FAINT : 1;
    context.strokeText(text, start, y + 4);
    context.fillText(text, start, y + 4);
  }
}

/** @param {CanvasRenderingContext2D} context @param {number} x @param {number} y @param {number} radius @param {string} colour */
function dot(context, x, y, radius, colour) {
  context.fillStyle = colour;
  context.beginPath();
  context.arc(x, y, radius, 0, 2 * Math.PI);
  context.fill();
}
