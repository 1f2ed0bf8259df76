/** The dialog for sending and restoring: first the report of a dry run, and then, if wanted, the real one. */

/** @import { Job, Selection, Values } from "../base/types.js" */
import { plain, sentenceOf } from "../base/api.js";
import { openDialog } from "../base/dialog.js";
import { button, fill, h } from "../base/dom.js";
import { noticeBox, problemBox, waiting } from "../base/messages.js";
import { setMode } from "../base/modes.js";
import { optionControls, suggested } from "../base/options.js";
import { page } from "../base/store.js";
import { dismiss } from "./activity.js";
import { connectIfNeeded, openConnect } from "./connect.js";
import { cancel, download, run } from "./jobs.js";
import { progressView } from "./progress.js";
import { reportView } from "./report-view.js";

/**
 * @typedef {object} Transfer
 * @property {string} verb
 * @property {string} call The library's call, whose options are offered.
 * @property {string} path
 * @property {object} body
 * @property {() => void} [whenOnUnit] Called if all of it is on the unit.
 */

/** @param {Selection} selection @param {() => void} [whenOnUnit] */
export function openSend(selection, whenOnUnit) {
  return openTransfer({ verb: "Send", call: "put", path: "send", body: selection, whenOnUnit });
}

/** @param {string} name */
export function openRestore(name) {
  return openTransfer({
    verb: "Restore",
    call: "restore",
    path: `backups/${encodeURIComponent(name)}/restore`,
    body: {},
  });
}

/** @param {Transfer} transfer */
async function openTransfer({ verb, call, path, body, whenOnUnit }) {
  await connectIfNeeded();
  if (!page.state.units.chosen) return;
  const dialog = openDialog(`${verb} to the ${page.state.units.chosen.model}`);
  /** @type {Values} */
  const options = {};
  const outcome = h("div", { class: "stack" });
  const controls = h("fieldset", {}, optionControls(call, options, { changed: startDryRun }));
  const more = h("details", {}, h("summary", {}, "Options"), controls);
  const cancelButton = button("Cancel", dialog.close);
  const isAllOnUnit = (/** @type {Job} */ job) => job.result.complete && !options.only;

  /** Null if the job did not succeed, which the dialog then shows. @param {string} jobPath @param {object} jobBody */
  async function follow(jobPath, jobBody) {
    const progress = progressView();
    fill(outcome, waiting("Waiting for the unit…"));
    controls.disabled = true;
    try {
      const job = await run(jobPath, jobBody, (running) => {
        if (!dialog.element.open && running.cancellable) cancel(running);
        if (!progress.element.isConnected) fill(outcome, progress.element);
        progress.update(running);
      });
      if (dialog.element.open) dismiss(job);
      if (job.state === "done") return job;
      const problem = job.problem ?? plain("This was cancelled in another tab.");
      fill(outcome, problemBox(problem, job.lost_unit && findUnit()), noticeBox(job.notices));
    } catch (error) {
      fill(outcome, problemBox(sentenceOf(error)));
    } finally {
      controls.disabled = false;
    }
    more.hidden = false;
    offer(button("Try again", startDryRun, { class: "primary" }), cancelButton);
    return null;
  }

  function findUnit() {
    const click = () => {
      dialog.close();
      openConnect();
    };
    return button("Find the unit…", click, { class: "link" });
  }

  /** @param {HTMLElement} main @param {HTMLElement[]} others */
  function offer(main, ...others) {
    fill(dialog.actions, ...others, main);
    main.focus();
  }

  async function startDryRun() {
    fill(dialog.actions, cancelButton);
    const job = await follow(path, { ...body, options });
    if (!job) return;
    more.open ||= suggested(call, job.result.lines).length > 0;
    const nothingYet = job.confirmable
      ? "Nothing has been sent yet. This is what will happen:"
      : "There is nothing to send.";
    fill(outcome, h("p", { class: "hint" }, nothingYet), ...reportView(job));
    const confirm = button(verb, () => startRealRun(job), { class: "primary" });
    if (job.confirmable) return offer(confirm, cancelButton);
    if (isAllOnUnit(job)) whenOnUnit?.();
    offer(button("Done", dialog.close, { class: "primary" }));
  }

  /** @param {Job} dryRun */
  async function startRealRun(dryRun) {
    more.hidden = true;
    fill(dialog.actions, h("p", { class: "hint" }, "Keep the unit plugged in and switched on."));
    const job = await follow(`jobs/${dryRun.id}/confirm`, {});
    if (!job) return;
    if (isAllOnUnit(job)) whenOnUnit?.();
    fill(outcome, ...reportView(job));
    const look = () => {
      dialog.close();
      setMode("look");
      download();
    };
    offer(button("Done", dialog.close, { class: "primary" }), button("See what is on the unit", look));
  }

  fill(dialog.body, outcome, more);
  startDryRun();
}
