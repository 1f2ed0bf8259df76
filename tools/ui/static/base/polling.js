/** Keeps the page in step with the server, and so with other tabs. */

/** @import { Source, State } from "./types.js" */
/** @import { Topic } from "./store.js" */
import { toItems } from "../model/item.js";
import { get, sentenceOf } from "./api.js";
import { announce, page, select, sources } from "./store.js";

const PAUSE_WHEN_BUSY = 200;
const PAUSE_WHEN_IDLE = 1500;

/** @type {[Topic, (state: State) => unknown][]} */
const PARTS = [
  ["units", (state) => state.units],
  ["sources", (state) => [state.download, state.files, state.opening]],
  ["jobs", (state) => state.jobs],
];

let latest = Promise.resolve();
let timer = 0;

export function startPolling() {
  document.addEventListener("visibilitychange", refresh);
  refresh();
}

/** Ask now. Answers are taken in the order of asking. */
export function refresh() {
  latest = latest.then(update, update);
  return latest;
}

async function update() {
  clearTimeout(timer);
  /** @type {State | null} */
  const state = await get("state").catch(() => null);
  const isStopped = state === null;
  if (page.isStopped !== isStopped) {
    page.isStopped = isStopped;
    announce("server");
  }
  const isBusy = state && (state.opening.length || state.jobs.some((job) => job.state === "running"));
  timer = setTimeout(refresh, isBusy ? PAUSE_WHEN_BUSY : PAUSE_WHEN_IDLE);
  if (!state) return;
  const loaded = await Promise.all([state.download, ...state.files].map(loadItems));
  const changed = PARTS.filter(([, part]) => JSON.stringify(part(state)) !== JSON.stringify(part(page.state)));
  const topics = changed.map(([topic]) => topic);
  if (loaded.includes(true)) topics.push("sources");
  page.state = state;
  forgetClosedSources();
  announce(...topics);
}

/** Tells whether there are new items. @param {Source | null} source */
async function loadItems(source) {
  if (!source || page.items.has(source.id)) return false;
  try {
    page.items.set(source.id, toItems(await get(`sources/${source.id}`)));
    return true;
  } catch (error) {
    source.problem = sentenceOf(error);
    return false;
  }
}

function forgetClosedSources() {
  const open = new Set(sources().map((source) => source.id));
  for (const [id, items] of page.items) {
    if (open.has(id)) continue;
    page.items.delete(id);
    if (page.selected && items.includes(page.selected)) select(null);
  }
}
