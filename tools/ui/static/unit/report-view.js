/** The report of an upload or a restore. */

/** @import { Job, Report } from "../base/types.js" */
import { h } from "../base/dom.js";
import { box, noticeBox, paragraph } from "../base/messages.js";
import { capitalised } from "../base/text.js";

/** @param {Job} job */
export function reportView({ kind, result, notices }) {
  const { summary, complete, lines } = /** @type {Report} */ (result);
  const isDryRun = kind.endsWith("-check");
  const headline =
    complete && isDryRun
      ? h("p", { class: "lead" }, summary)
      : box(complete ? "success" : "problem", paragraph(summary));
  const rows = lines.map(({ text }) => noteRow(text));
  return [headline, rows.length > 0 && h("ul", { class: "notes" }, ...rows), noticeBox(notices)];
}

/** The library starts each note and each change with one word for what happened. @param {string} text */
export function noteRow(text) {
  const [, action, rest] = /^(\w+): (.*)$/s.exec(text) ?? ["", "note", text];
  return h("li", {}, h("span", { class: `badge ${action}` }, action), paragraph(capitalised(rest)));
}
