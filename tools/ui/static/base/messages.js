/** Problems, notices and good news, each as a small box in the place that it concerns. */

/** @import { Child } from "./dom.js" */
/** @import { Sentence } from "./types.js" */
import { h } from "./dom.js";
import { icon } from "./icons.js";

const ICONS = /** @type {const} */ ({ problem: "warning", notice: "info", success: "check" });

/** @param {keyof typeof ICONS} tone @param {Child[]} content */
export function box(tone, ...content) {
  const role = tone === "problem" ? "alert" : "status";
  return h("div", { class: `box ${tone}`, role }, icon(ICONS[tone]), h("div", {}, ...content));
}

/** What the library has put between backticks is a command. @param {string} text */
export function paragraph(text) {
  return h("p", {}, ...text.split(/`([^`]+)`/).map((part, index) => (index % 2 ? h("code", {}, part) : part)));
}

/** @param {Sentence | null} problem @param {Child[]} more */
export function problemBox(problem, ...more) {
  return problem && box("problem", paragraph(problem.text), ...more);
}

/** @param {Sentence[]} notices @param {Child[]} more */
export function noticeBox(notices, ...more) {
  return notices.length > 0 && box("notice", ...notices.map((notice) => paragraph(notice.text)), ...more);
}

/** @param {string} text */
export function waiting(text) {
  return h("p", { class: "waiting", role: "status" }, h("span", { class: "spinner" }), text);
}

/** What stands in place of a list that has nothing in it. @param {string} text @param {Child[]} actions */
export function emptyState(text, ...actions) {
  return h("div", { class: "empty" }, h("p", {}, text), ...actions);
}
