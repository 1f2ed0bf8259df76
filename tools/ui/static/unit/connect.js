/** The dialog for choosing a unit. With none in sight, it tells why, and offers a simulated one. */

/** @import { Choice, Examination, Sentence } from "../base/types.js" */
import { sentenceOf } from "../base/api.js";
import { isDialogOpen, openDialog } from "../base/dialog.js";
import { button, fill, h, whenChanged } from "../base/dom.js";
import { icon } from "../base/icons.js";
import { noticeBox, paragraph, problemBox, waiting } from "../base/messages.js";
import { optionControls } from "../base/options.js";
import { refresh } from "../base/polling.js";
import { on, page } from "../base/store.js";
import { capitalised } from "../base/text.js";
import { run, runningJob } from "./jobs.js";

/** @type {Record<string, string>} */
const TRANSPORTS = { serial: "Serial cable", usb: "USB", drive: "Appears as a drive" };
const OTHER_WAYS =
  "To name a port or a folder yourself, start again with `garmin ui -p PORT`. " +
  "Files that you have copied from a unit can be dropped on this page.";
const LONG_ADVICE = 250;
const STORAGE_KEY = "offered to connect";

/** Once, if the first search ends with no unit and the user has not brought files to look at. */
export function offerToConnect() {
  const stopListening = on(["jobs"], () => {
    if (runningJob()) return;
    stopListening();
    const { units, files, opening } = page.state;
    const hasOtherPlans = files.length || opening.length || page.mode !== "look" || isDialogOpen();
    if (!units.chosen && !hasOtherPlans && !sessionStorage.getItem(STORAGE_KEY)) openConnect();
    sessionStorage.setItem(STORAGE_KEY, "yes");
  });
}

/** The server is asked first, since a page that has just loaded does not know its unit yet. */
export async function connectIfNeeded() {
  if (!page.state.units.chosen) await refresh();
  if (!page.state.units.chosen) await openConnect();
}

/** Resolves when the dialog closes. @returns {Promise<void>} */
export function openConnect() {
  const dialog = openDialog("Connect a unit");
  const settings = { ...page.state.units.settings };
  const choices = h("div", { class: "stack" });
  /** @type {Sentence | null} */
  let refusal = null;

  /** @param {string} path @param {object} body */
  async function connect(path, body) {
    try {
      refusal = null;
      const job = await run(path, body);
      const { found, chosen } = page.state.units;
      const isSettled = path === "choose" || (found.length === 1 && found[0].port === chosen?.port);
      if (job.state === "done" && isSettled && !job.notices.length) dialog.close();
    } catch (error) {
      refusal = sentenceOf(error);
    }
    draw();
  }

  const lastJob = () => page.state.jobs.findLast((job) => job.kind === "search" || job.kind === "choose");
  const draw = whenChanged(
    () => [page.state.units, lastJob(), refusal],
    () => {
      const { found, simulated, findings } = page.state.units;
      const job = lastJob();
      const isRunning = job?.state === "running";
      const entry = (/** @type {Choice} */ choice) => choiceButton(choice, () => connect("choose", choice));
      fill(
        choices,
        isRunning && waiting(`${job.title}…`),
        problemBox(refusal ?? (findings.some(hasFailed) ? null : (job?.problem ?? null))),
        noticeBox(job?.notices ?? []),
        ...found.map(entry),
        !found.length && !isRunning && nothingFound(findings),
        h("h3", {}, "Or try a simulated unit"),
        h("div", { class: "pair" }, ...simulated.map(entry)),
      );
      const again = () => connect("search", { options: settings });
      fill(dialog.actions, button("Look again", again, { class: found.length ? "" : "primary", disabled: isRunning }));
    },
  );

  const hint = h("p", { class: "hint" }, "These are rarely needed. They apply when you press Look again.");
  const more = h("details", {}, h("summary", {}, "Connection settings"), hint, optionControls("connect", settings));
  fill(dialog.body, choices, more);
  draw();
  dialog.element.addEventListener("close", on(["units", "jobs"], draw));
  return new Promise((resolve) => dialog.element.addEventListener("close", () => resolve()));
}

/** @param {Choice} choice @param {() => void} click */
function choiceButton({ port, model, transport }, click) {
  const isChosen = port === page.state.units.chosen?.port;
  const isOffered = page.state.units.simulated.some((one) => one.port === port);
  const where = [TRANSPORTS[transport] ?? transport, !isOffered && port].filter(Boolean).join(" · ");
  return h(
    "button",
    { type: "button", class: "choice", "data-key": port, "aria-current": String(isChosen), click },
    icon(transport === "drive" ? "drive" : "unit"),
    h("span", {}, h("strong", {}, model), h("small", {}, where)),
    isChosen && icon("check"),
  );
}

/** @param {Examination} examination */
function hasFailed({ steps }) {
  return steps.some((step) => !step.passed);
}

/** @param {Examination[]} findings */
function nothingFound(findings) {
  const advice = "Check that it is switched on and plugged in, and look again.";
  const intro = h("div", {}, h("p", { class: "lead" }, "No unit was found"), h("p", { class: "hint" }, advice));
  return h(
    "div",
    { class: "stack" },
    intro,
    findings.length > 0 && h("div", { class: "findings", tabindex: 0 }, ...findings.map(examinationView)),
    h("div", { class: "hint" }, paragraph(OTHER_WAYS)),
  );
}

/** @param {Examination} examination */
function examinationView({ port, steps }) {
  const rows = steps.map(({ step, passed, text }) =>
    h(
      "li",
      { class: passed ? "passed" : "failed" },
      icon(passed ? "check" : "warning"),
      port && h("span", { class: "step" }, capitalised(step)),
      port ? paragraph(capitalised(text)) : foldedIfLong(text),
    ),
  );
  return h("div", {}, port && h("h4", {}, port), h("ul", {}, ...rows));
}

/** General advice concerns few of its readers, so only its first sentence is shown at once. @param {string} text */
function foldedIfLong(text) {
  const end = text.indexOf(". ") + 1;
  if (text.length < LONG_ADVICE || !end) return paragraph(text);
  return h("details", {}, h("summary", {}, text.slice(0, end)), paragraph(text.slice(end).trim()));
}
