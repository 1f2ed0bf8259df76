/** What the page knows. Whoever changes a part announces its topic, and the views that show it follow. */

/** @import { Setup, Source, State } from "./types.js" */
/** @import { Item } from "../model/item.js" */

/** @typedef {"look" | "draw" | "backups"} Mode */
/** @typedef {"server" | "units" | "sources" | "jobs" | "mode" | "search" | "ticks" | "selected" | "pointer" | "drawing" | "editor"} Topic */

export const page = {
  setup: /** @type {Setup} */ ({}),
  /** @type {State} */
  state: {
    units: { chosen: null, found: [], simulated: [], findings: [], settings: {} },
    download: null,
    files: [],
    opening: [],
    jobs: [],
  },
  isStopped: false,
  /** @type {Map<string, Item[]>} By the id of their source. */
  items: new Map(),
  /** @type {Mode} */
  mode: "look",
  search: "",
  /** @type {Set<string>} */
  ticked: new Set(),
  /** @type {Item | null} */
  selected: null,
  /** @type {number | null} The number of the selected line's point that the pointer is at. */
  pointer: null,
};

/** @type {{topics: Topic[], listener: () => void}[]} */
const listeners = [];

/** @param {Topic[]} topics @param {() => void} listener */
export function on(topics, listener) {
  const entry = { topics, listener };
  listeners.push(entry);
  return () => void listeners.splice(listeners.indexOf(entry), 1);
}

/** @param {Topic[]} changed */
export function announce(...changed) {
  for (const { topics, listener } of [...listeners]) {
    if (topics.some((topic) => changed.includes(topic))) listener();
  }
}

/** @param {Item | null} item */
export function select(item) {
  page.selected = item;
  page.pointer = null;
  announce("selected", "pointer");
}

/** @param {number | null} index */
export function pointAt(index) {
  if (index === page.pointer) return;
  page.pointer = index;
  announce("pointer");
}

/** @returns {Source[]} */
export function sources() {
  const { download, files } = page.state;
  return download ? [download, ...files] : files;
}

/** @param {Source} source */
export function itemsOf(source) {
  return page.items.get(source.id) ?? [];
}

/** Those that match the search. @param {Source} source */
export function shownItemsOf(source) {
  const words = page.search.split(/\s+/).filter(Boolean);
  return itemsOf(source).filter((item) => words.every((word) => item.searchText.includes(word)));
}
