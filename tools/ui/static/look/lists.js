/** The two lists: what is on the unit, and what is in the open files. */

/** @import { Child } from "../base/dom.js" */
/** @import { Source } from "../base/types.js" */
import { isDialogOpen } from "../base/dialog.js";
import { button, byId, fill, h, isTyping, whenChanged } from "../base/dom.js";
import { startListKeys } from "../base/list-keys.js";
import { box, emptyState, noticeBox, paragraph, problemBox, waiting } from "../base/messages.js";
import { setMode } from "../base/modes.js";
import { announce, on, page, shownItemsOf } from "../base/store.js";
import { folded } from "../base/text.js";
import { openConnect } from "../unit/connect.js";
import { download, isBusy, runningJob } from "../unit/jobs.js";
import { chooseFiles, fileCard, pendingFiles } from "./files.js";
import { groupsOf, markRows, tickBox } from "./rows.js";

export function startLists() {
  const lists = byId("lists");
  const search = /** @type {HTMLInputElement} */ (byId("search"));
  search.addEventListener("input", () => {
    page.search = folded(search.value);
    announce("search");
  });
  document.addEventListener("keydown", (event) => {
    if (event.key !== "/" || isTyping(event) || isDialogOpen()) return;
    event.preventDefault();
    setMode("look");
    search.focus();
  });
  startListKeys(lists);

  on(["sources", "search", "units"], drawUnitList);
  on(["sources", "search"], drawFileList);
  on(
    ["jobs"],
    whenChanged(() => runningJob()?.kind, drawUnitList),
  );
  on(["sources", "search", "units", "ticks", "selected"], () => markRows(lists));
  on(["selected"], () => lists.querySelector(".selected")?.scrollIntoView({ block: "nearest" }));
  drawUnitList();
  drawFileList();
}

/** @param {string} title @param {Child[]} beside @param {Child[]} content */
function section(title, beside, content) {
  return [h("div", { class: "list-top" }, h("h2", {}, title), ...beside), h("div", { class: "list-body" }, ...content)];
}

/** @param {HTMLElement} list @param {Child[]} content */
function redraw(list, content) {
  const scrolled = list.querySelector(".list-body")?.scrollTop ?? 0;
  fill(list, ...content);
  list.querySelector(".list-body")?.scrollTo(0, scrolled);
  markRows(list);
}

function drawUnitList() {
  const source = page.state.download;
  const tickAll = source && h("label", { class: "tick" }, "All", tickBox(shownItemsOf(source), "Tick all on the unit"));
  redraw(byId("unit-list"), section("On the unit", [tickAll], source ? downloaded(source) : [beforeDownload()]));
}

/** @param {Source} source */
function downloaded(source) {
  const again = () => button("Download again", download, { class: "link", disabled: isBusy() });
  const doubt = source.outdated ? "The unit has changed since this list was read." : "This is only what had arrived.";
  return [
    (source.partial || source.outdated) && box("notice", paragraph(doubt), again()),
    problemBox(source.problem),
    noticeBox(source.notices),
    ...groupsOf(source),
  ];
}

function beforeDownload() {
  const unit = page.state.units.chosen;
  const kind = runningJob()?.kind;
  if (kind === "download") return h("div", { class: "empty" }, waiting("Reading the unit…"));
  if (unit) return emptyState(`The ${unit.model} is ready. Press Download to see what is on it.`);
  const connect = button("Connect a unit…", openConnect);
  if (kind === "search") return h("div", { class: "empty" }, waiting("Looking for your unit…"), connect);
  return emptyState("No unit is connected.", connect);
}

function drawFileList() {
  const content = [...page.state.files.map(fileCard), ...pendingFiles()];
  const open = button("Open…", chooseFiles, { class: "small", icon: "plus" });
  const hint = emptyState("Drop files anywhere on this page: GPX, FIT, TCX, KML, CSV and more.");
  redraw(byId("file-list"), section("Files", [open], content.length ? content : [hint]));
}
