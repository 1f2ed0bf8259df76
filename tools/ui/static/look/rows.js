/** The items of one source, in groups, each with a box to tick. */

/** @import { Source } from "../base/types.js" */
/** @import { Item } from "../model/item.js" */
import { button, h } from "../base/dom.js";
import { icon } from "../base/icons.js";
import { withTabStop } from "../base/list-keys.js";
import { emptyState } from "../base/messages.js";
import { announce, itemsOf, page, select, shownItemsOf } from "../base/store.js";
import { number } from "../base/text.js";
import { zoomTo } from "../map/map.js";
import { GROUPS } from "../model/item.js";

const FIRST_ROWS = 100;
const MORE_ROWS = 500;

/** @type {Map<string, number>} How many rows a group shows, if that has been changed. None: it is folded. */
const rowCounts = new Map();
/** @type {WeakMap<Element, Item[]>} What each box ticks. */
const itemsOfBox = new WeakMap();

/** @param {Source} source */
export function groupsOf(source) {
  const items = shownItemsOf(source);
  if (!items.length && !source.problem) {
    return [emptyState(itemsOf(source).length ? "Nothing here matches the search." : "It holds nothing to list.")];
  }
  return GROUPS.map((title) => {
    const members = items.filter((item) => item.group === title);
    return members.length > 0 && group(`${source.id}/${title}`, title, members);
  });
}

/** @param {string} key @param {string} title @param {Item[]} items */
function group(key, title, items) {
  const shown = rowCounts.get(key) ?? FIRST_ROWS;
  const show = (/** @type {number} */ count) => () => {
    rowCounts.set(key, count);
    announce("sources");
  };
  const fold = h(
    "button",
    { type: "button", "data-key": key, "aria-expanded": String(shown > 0), click: show(shown ? 0 : FIRST_ROWS) },
    title,
    h("span", { class: "count" }, number(items.length)),
    icon("down"),
  );
  const more = `Show more (${number(items.length - shown)} left)`;
  return h(
    "div",
    { class: "group" },
    h("div", { class: "group-top" }, tickBox(items, `Tick all ${title.toLowerCase()}`), fold),
    withTabStop(h("ul", { "aria-label": title }, ...items.slice(0, shown).map(row))),
    shown > 0 && shown < items.length && button(more, show(shown + MORE_ROWS), { class: "link more" }),
  );
}

/** @param {Item} item */
function row(item) {
  const sign = icon(item.icon);
  sign.style.color = `var(${item.colour})`;
  const click = () => {
    select(item);
    zoomTo([item]);
  };
  const name = h("span", { class: "name", title: item.name }, item.name);
  return h(
    "li",
    { class: "row" },
    tickBox([item], `Tick ${item.name}`),
    h("button", { type: "button", "data-key": item.id, click }, sign, name, h("small", {}, item.brief)),
  );
}

/** @param {Item[]} items @param {string} label */
export function tickBox(items, label) {
  const change = () => {
    for (const item of items) {
      if (box.checked) page.ticked.add(item.id);
      else page.ticked.delete(item.id);
    }
    announce("ticks");
  };
  const key = `${label}/${items[0]?.id}`;
  /** @type {HTMLInputElement} */
  const box = h("input", { type: "checkbox", "aria-label": label, "data-key": key, disabled: !items.length, change });
  itemsOfBox.set(box, items);
  return box;
}

/** Bring the boxes and the highlight up to date, without building the rows again. @param {HTMLElement} list */
export function markRows(list) {
  for (const box of list.querySelectorAll("input")) {
    const items = itemsOfBox.get(box);
    if (!items) continue;
    const count = items.filter((item) => page.ticked.has(item.id)).length;
    box.checked = count > 0 && count === items.length;
    box.indeterminate = count > 0 && count < items.length;
    box.closest(".row")?.classList.toggle("selected", items[0] === page.selected);
  }
}
