/** Building elements. Strings always become text, so no name can turn into markup. */

/** @import { IconName } from "./icons.js" */
import { icon } from "./icons.js";

const TIME_TO_SAVE = 60_000;

/** @typedef {Node | string | false | null | undefined} Child */
/** @typedef {Record<string, string | number | boolean | undefined | ((event: any) => unknown)>} Attributes */

/**
 * An attribute whose value is a function, such as `click`, is a listener.
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag @param {Attributes} [attributes] @param {Child[]} children
 */
export function h(tag, attributes = {}, ...children) {
  const element = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(name, value);
    else if (value !== false && value !== undefined) element.setAttribute(name, value === true ? "" : String(value));
  }
  element.append(...present(children));
  return element;
}

/** @param {Child[]} children */
function present(children) {
  return /** @type {(Node | string)[]} */ (children.filter(Boolean));
}

/** @param {string} id */
export function byId(id) {
  return /** @type {HTMLElement} */ (document.getElementById(id));
}

/** Replace the content. The keyboard's focus stays with the element that has the same `data-key`. */
export function fill(/** @type {HTMLElement} */ parent, /** @type {Child[]} */ ...children) {
  const key = parent.contains(document.activeElement) && document.activeElement?.getAttribute("data-key");
  parent.replaceChildren(...present(children));
  if (key) byKey(parent, key)?.focus({ preventScroll: true });
}

/** @param {HTMLElement} parent @param {string} key @returns {HTMLElement | null} */
export function byKey(parent, key) {
  return parent.querySelector(`[data-key="${CSS.escape(key)}"]`);
}

/** @param {string} label @param {() => unknown} click @param {Attributes & {icon?: IconName}} [more] */
export function button(label, click, { icon: name, ...attributes } = {}) {
  return h("button", { type: "button", "data-key": label, click, ...attributes }, name && icon(name), label);
}

/** @param {IconName} name @param {string} label @param {() => unknown} click @param {Attributes} [more] */
export function iconButton(name, label, click, more = {}) {
  const attributes = { type: "button", class: "icon-button", "aria-label": label, title: label, "data-key": label };
  return h("button", { ...attributes, click, ...more }, icon(name));
}

/**
 * A view that is drawn again only when what it shows has changed, so that no button is replaced under the pointer.
 * @param {() => unknown} shown @param {() => void} draw
 */
export function whenChanged(shown, draw) {
  let last = "";
  return () => {
    const now = JSON.stringify([shown()]);
    if (now === last) return;
    last = now;
    draw();
  };
}

/** Hand a file to the browser's downloads. @param {string} name @param {Blob} content */
export function saveInBrowser(name, content) {
  const address = URL.createObjectURL(content);
  h("a", { href: address, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(address), TIME_TO_SAVE);
}

/** @param {KeyboardEvent} event */
export function isTyping({ target }) {
  return target instanceof HTMLInputElement && target.type !== "checkbox";
}
