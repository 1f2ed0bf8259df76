/** The panel with the backups, and what changed from each to the next. */

/** @import { Sentence } from "../base/types.js" */
import { get, post, sentenceOf } from "../base/api.js";
import { button, byId, fill, h, whenChanged } from "../base/dom.js";
import { emptyState, noticeBox, problemBox, waiting } from "../base/messages.js";
import { on, page } from "../base/store.js";
import { counted, moment, number } from "../base/text.js";
import { openWith } from "../look/files.js";
import { connectIfNeeded } from "./connect.js";
import { isBusy, start } from "./jobs.js";
import { noteRow } from "./report-view.js";
import { openRestore } from "./transfer.js";

const FIRST_BACKUPS = 20;
const FEW_CHANGES = 4;
const MOST_CHANGES = 500;

/**
 * @typedef {object} Backup
 * @property {string} name
 * @property {string} time
 * @property {string} model
 * @property {string} summary
 * @property {boolean} partial
 * @property {boolean} before_restore
 * @property {string | null} previous The time of the same unit's backup before it.
 */

let shownCount = FIRST_BACKUPS;
let latestLoad = 0;

export function startBackups() {
  const drawTopIfChanged = whenChanged(isBusy, drawTop);
  on(["jobs", "mode"], drawTopIfChanged);
  const lastWriter = () =>
    page.state.jobs.findLast(({ kind, state }) => ["backup", "restore"].includes(kind) && state !== "running");
  on(
    ["jobs", "mode"],
    whenChanged(() => [page.mode, lastWriter()?.id], load),
  );
}

function drawTop() {
  const backUp = async () => {
    await connectIfNeeded();
    if (page.state.units.chosen) start("backups");
  };
  fill(
    byId("backups-top"),
    button("Back up now", backUp, { class: "primary wide", icon: "shield", disabled: isBusy() }),
    h("p", { class: "hint" }, "A backup holds all on the unit but its maps."),
  );
}

async function load() {
  if (page.mode !== "backups") return;
  const [list, own] = [byId("backup-list"), ++latestLoad];
  if (!list.childElementCount) fill(list, waiting("Reading the backups…"));
  try {
    /** @type {{folder: string, notices: Sentence[], backups: Backup[]}} */
    const { folder, notices, backups } = await get("backups");
    if (own !== latestLoad) return;
    const shown = backups.slice(0, shownCount).map((backup) => ({ backup, changes: h("div", { class: "changes" }) }));
    const showAll = () => {
      shownCount = Infinity;
      load();
    };
    fill(byId("backup-folder"), h("p", { class: "status folder" }, "Kept in ", h("span", {}, folder)));
    fill(
      list,
      noticeBox(notices),
      !backups.length && emptyState("There is no backup yet."),
      ...shown.map(({ backup, changes }) => card(backup, changes)),
      backups.length > shownCount && button("Show older backups", showAll, { class: "link more" }),
    );
    // One at a time, because comparing is real work for the server.
    for (const { backup, changes } of shown) if (own === latestLoad) await showChanges(backup, changes);
  } catch (error) {
    fill(list, problemBox(sentenceOf(error), button("Try again", load, { class: "link" })));
  }
}

/** @param {Backup} backup @param {HTMLElement} changes */
function card({ name, time, model, summary, partial, before_restore: beforeRestore }, changes) {
  const look = () => openWith(name, () => post(`backups/${encodeURIComponent(name)}/open`));
  return h(
    "article",
    { class: "backup", "aria-label": name },
    h(
      "div",
      { class: "backup-top" },
      h("h3", { title: name }, moment(time)),
      partial && h("span", { class: "badge dropped" }, "partial"),
      beforeRestore && h("span", { class: "badge" }, "before a restore"),
    ),
    h("p", { class: "hint" }, `${model}: ${summary}`),
    changes,
    h(
      "div",
      { class: "buttons" },
      button("Restore…", () => openRestore(name), { class: "small", "data-key": `restore ${name}` }),
      button("Show on the map", look, { class: "small", "data-key": `show ${name}` }),
    ),
  );
}

/** @param {Backup} backup @param {HTMLElement} place */
async function showChanges({ name, previous }, place) {
  if (!previous) return fill(place, h("p", { class: "hint" }, "The first backup of this unit."));
  try {
    /** @type {{notices: Sentence[], changes: string[]}} */
    const { notices, changes } = await get(`backups/${encodeURIComponent(name)}/changes`);
    const rows = changes.slice(0, MOST_CHANGES).map(noteRow);
    if (changes.length > MOST_CHANGES) rows.push(h("li", {}, `and ${number(changes.length - MOST_CHANGES)} more`));
    const title = h(
      "summary",
      { title: `Since ${moment(previous)}` },
      `${counted(changes.length, "change")} since the one before`,
    );
    const list = h("details", { open: changes.length <= FEW_CHANGES }, title, h("ul", { class: "notes" }, ...rows));
    fill(
      place,
      changes.length ? list : h("p", { class: "hint" }, "No change since the one before."),
      noticeBox(notices),
    );
  } catch (error) {
    fill(place, problemBox(sentenceOf(error)));
  }
}
