/** The frame of every dialog. */

import { h, iconButton } from "./dom.js";

/** Fill `body` and `actions`. The dialog is removed when it closes. @param {string} title */
export function openDialog(title) {
  const close = () => element.close();
  const body = h("div", { class: "dialog-body" });
  const actions = h("div", { class: "dialog-actions" });
  const top = h("div", { class: "dialog-top" }, h("h2", {}, title), iconButton("close", "Close", close));
  /** @type {HTMLDialogElement} */
  const element = h("dialog", { "aria-label": title, tabindex: -1, close: () => element.remove() }, top, body, actions);
  document.body.append(element);
  element.showModal();
  element.focus();
  return { element, body, actions, close };
}

export function isDialogOpen() {
  return Boolean(document.querySelector("dialog[open]"));
}
