/** The card on the map with the figures of the selected item. */

/** @import { Item } from "../model/item.js" */
import { sentenceOf } from "../base/api.js";
import { isDialogOpen } from "../base/dialog.js";
import { button, byId, fill, h, iconButton } from "../base/dom.js";
import { problemBox, waiting } from "../base/messages.js";
import { on, page, select } from "../base/store.js";
import { capitalised, distance, duration, metres, moment, number, place } from "../base/text.js";
import { copyToDrawing } from "../draw/copying.js";
import { zoomTo } from "../map/map.js";
import { Profile } from "./profile.js";

/** @type {[key: string, label: string, text: (value: any) => string][]} */
const FIGURES = [
  ["length", "Length", distance],
  ["climb", "Climb", metres],
  ["duration", "Duration", duration],
  ["points", "Points", number],
  ["start", "Start", moment],
  ["end", "End", moment],
  ["altitude", "Altitude", metres],
  ["radius", "Radius", distance],
  ["symbol", "Symbol", String],
  ["time", "Marked", moment],
  ["sport", "Sport", capitalised],
  ["heart_rate", "Heart rate", (rate) => `${rate} bpm`],
  ["laps", "Laps", number],
  ["steps", "Steps", number],
  ["aircraft", "Aircraft", String],
  ["entries", "Entries", number],
];

/** @type {Profile | null} */
let profile = null;

export function startDetails() {
  on(["selected", "mode"], draw);
  on(["pointer"], () => profile?.showPointer());
  addEventListener("resize", () => profile?.draw());
  document.addEventListener("keydown", (event) => {
    if (event.key === "Escape" && !isDialogOpen()) select(null);
  });
}

function draw() {
  const card = byId("details");
  const item = page.mode === "look" ? page.selected : null;
  card.hidden = !item;
  profile = item?.shape && !item.isPoint ? Profile.of(item.shape) : null;
  if (!item) return;
  const outcome = h("div");
  const copy = async () => {
    fill(outcome, waiting("Copying…"));
    await copyToDrawing(item).catch((error) => fill(outcome, problemBox(sentenceOf(error))));
  };
  const copyLabel = item.isPoint || item.kind === "routes" ? "Edit a copy" : "Turn into a route";
  const top = h(
    "div",
    { class: "details-top" },
    h("h2", { title: item.name }, item.name),
    h("span", { class: "badge" }, item.noun),
    item.shape && button(copyLabel, copy, { class: "small", icon: "edit" }),
    item.shape && iconButton("fit", "Zoom to it", () => zoomTo([item])),
    iconButton("close", "Close the details", () => select(null)),
  );
  card.style.setProperty("--own", `var(${item.colour})`);
  const comment = item.comment && h("p", { class: "comment" }, item.comment);
  fill(card, top, figuresOf(item), comment, outcome, profile?.element);
  profile?.draw();
}

/** @param {Item} item */
function figuresOf({ figures, isPoint }) {
  const isKnown = (/** @type {unknown} */ value) => value === 0 || Boolean(value);
  const known = FIGURES.filter(([key]) => isKnown(figures[key])).map(([key, label, text]) => [
    label,
    text(figures[key]),
  ]);
  if (isPoint) known.unshift(["Position", place(figures)]);
  return h("dl", {}, ...known.map(([label, text]) => h("div", {}, h("dt", {}, label), h("dd", {}, text))));
}
