/** The card on the map that shows the running job, whichever tab started it, and then how it ended. */

/** @import { Child } from "../base/dom.js" */
/** @import { Job } from "../base/types.js" */
import { isDialogOpen } from "../base/dialog.js";
import { button, byId, fill, h, iconButton, whenChanged } from "../base/dom.js";
import { box, noticeBox, paragraph, problemBox } from "../base/messages.js";
import { announce, on, page } from "../base/store.js";
import { metres, number, place } from "../base/text.js";
import { openConnect } from "./connect.js";
import { cancel, refusal } from "./jobs.js";
import { progressView } from "./progress.js";
import { reportView } from "./report-view.js";

const STORAGE_KEY = "dismissed job";
const GOOD_NEWS_STAYS = 6000;
const KILOMETRES_AN_HOUR = 3.6; // In a metre a second.

/** @type {Record<string, (job: Job) => Child[]>} How each kind of job is told, once it has a result. */
const RESULTS = {
  download: ({ state, result }) =>
    state === "done"
      ? [box("success", paragraph(`Downloaded ${result.summary}.`))]
      : [box("notice", paragraph(`Stopped. What had arrived is kept: ${result.summary}.`))],
  backup: ({ result, notices }) => [backupNews(result), noticeBox(notices)],
  send: reportView,
  restore: reportView,
};

const progress = progressView();
const liveText = h("p", { class: "live-text" });

export function startActivity() {
  const drawIfChanged = whenChanged(() => [shownJob()?.id, shownJob()?.state, refusal.problem], draw);
  const update = () => {
    const job = shownJob();
    if (job?.kind === "live") liveText.textContent = liveWords(job.result);
    else if (job) progress.update(job);
    drawIfChanged();
  };
  on(["jobs"], update);
  document.addEventListener("close", update, { capture: true });
}

/** @param {Job} job */
export function dismiss(job) {
  if (job.id === page.state.jobs.at(-1)?.id) sessionStorage.setItem(STORAGE_KEY, job.id);
  announce("jobs");
}

function shownJob() {
  const job = page.state.jobs.at(-1);
  if (!job || job.id === sessionStorage.getItem(STORAGE_KEY) || ["search", "choose"].includes(job.kind)) return null;
  if (job.state === "running") return isDialogOpen() ? null : job;
  const hasNews = job.kind in RESULTS ? job.problem || job.result : job.kind === "live" && job.problem;
  return hasNews ? job : null;
}

function draw() {
  const [card, job] = [byId("activity"), shownJob()];
  card.hidden = !job && !refusal.problem;
  card.classList.toggle("ended", Boolean(refusal.problem) || job?.state !== "running");
  const closeButton = iconButton("close", "Dismiss", () => {
    refusal.problem = null;
    if (job && job.state !== "running") dismiss(job);
    else announce("jobs");
  });
  if (refusal.problem || !job)
    return fill(card, h("div", { class: "stack" }, problemBox(refusal.problem)), closeButton);
  if (job.state === "running") {
    const stop = job.cancellable && button(job.kind === "live" ? "Stop" : "Cancel", () => cancel(job));
    return fill(card, job.kind === "live" ? liveText : progress.element, stop);
  }
  const findUnit = job.lost_unit && button("Find the unit…", openConnect, { class: "link" });
  const told = job.result && job.kind in RESULTS ? RESULTS[job.kind](job) : [noticeBox(job.notices)];
  fill(card, h("div", { class: "stack" }, problemBox(job.problem, findUnit), ...told), closeButton);
  if (!card.querySelector(".problem, .notice, .notes")) setTimeout(() => dismiss(job), GOOD_NEWS_STAYS);
}

/** @param {{status: string, summary: string}} outcome */
function backupNews({ status, summary }) {
  if (status === "unchanged") return box("success", paragraph("The unit has not changed since its last backup."));
  if (status === "partial") return box("problem", paragraph(`Only a part was backed up: ${summary}.`));
  return box(status === "saved" ? "success" : "problem", paragraph(`Backed up ${summary}.`));
}

/** @param {{position: any, altitude: number | null, speed: number | null} | null} fix */
function liveWords(fix) {
  if (!fix?.position) return fix ? "The unit is looking for satellites…" : "Waiting for the unit…";
  const { position, altitude, speed } = fix;
  const parts = [
    place(position),
    altitude !== null && metres(altitude),
    speed !== null && `${number(speed * KILOMETRES_AN_HOUR, 1)} km/h`,
  ];
  return parts.filter(Boolean).join("  ·  ");
}
