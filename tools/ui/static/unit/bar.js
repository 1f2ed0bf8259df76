/** The right-hand part of the header: the unit, its live position, and Download. */

import { button, byId, fill, h, whenChanged } from "../base/dom.js";
import { icon } from "../base/icons.js";
import { setMode } from "../base/modes.js";
import { on, page } from "../base/store.js";
import { openConnect } from "./connect.js";
import { cancel, download, isBusy, runningJob, start } from "./jobs.js";

export function startUnitBar() {
  const shown = () => {
    const job = runningJob();
    return [page.state.units.chosen ?? job?.kind, isLost(), isBusy(), job?.kind === "live" && job.id];
  };
  const drawIfChanged = whenChanged(shown, draw);
  on(["units", "jobs"], drawIfChanged);
  drawIfChanged();
}

function isLost() {
  return Boolean(page.state.jobs.at(-1)?.lost_unit);
}

function draw() {
  const [unit, job] = [page.state.units.chosen, runningJob()];
  const liveJob = job?.kind === "live" ? job : null;
  const live = button("Live position", () => (liveJob ? cancel(liveJob) : start("live")), {
    icon: "live",
    disabled: isBusy(),
    "aria-pressed": String(Boolean(liveJob)),
  });
  const chip = h(
    "button",
    { type: "button", id: "unit", "data-key": "unit", title: "Choose the unit", click: openConnect },
    h("span", { class: unit && !isLost() ? "lamp on" : "lamp" }),
    h("span", { class: "name" }, unit?.model ?? (job?.kind === "search" ? "Looking…" : "No unit")),
    unit?.simulated && h("span", { class: "badge" }, "simulated"),
    icon("down"),
  );
  const downloadAndLook = () => {
    setMode("look");
    download();
  };
  fill(
    byId("unit-bar"),
    chip,
    unit?.has_live && live,
    button("Download", downloadAndLook, { class: "primary", icon: "download", disabled: !unit || isBusy() }),
  );
}
