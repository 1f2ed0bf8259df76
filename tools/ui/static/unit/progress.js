/** A job's progress bar, with the count and the time left. */

/** @import { Job } from "../base/types.js" */
import { h } from "../base/dom.js";
import { capitalised, duration, number } from "../base/text.js";

export function progressView() {
  const [title, left, count] = [h("strong"), h("span", { class: "time-left" }), h("span")];
  const bar = h("progress", { "aria-label": "Progress" });
  const element = h("div", { class: "progress" }, title, bar, h("p", {}, count, left));

  /** @param {Job} job */
  function update(job) {
    const { label, done, total, seconds_left: seconds } = job.progress;
    title.textContent = `${job.title}…`;
    count.textContent = label ? `${capitalised(label)}: ${number(done)}` : "Waiting for the unit";
    if (total) count.append(` of ${number(total)}`);
    left.textContent = seconds === null ? "" : `about ${duration(Math.max(1, seconds))} left`;
    if (total) bar.value = done / total;
    else bar.removeAttribute("value");
  }
  return { element, update };
}
