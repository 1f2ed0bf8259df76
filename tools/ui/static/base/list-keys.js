/** Lists by keyboard: the up and down arrows go from row to row, and Tab stops at only one row of a long list. */

const LONG_LIST = 12;

/** @param {HTMLElement} panel What holds the lists. */
export function startListKeys(panel) {
  panel.addEventListener("focusin", (event) => stopOnlyAt(/** @type {HTMLElement} */ (event.target).closest("li")));
  panel.addEventListener("keydown", (event) => {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    const control = /** @type {HTMLElement} */ (event.target);
    const rows = [...panel.querySelectorAll("li, .group-top")];
    const index = rows.findIndex((row) => row.contains(control));
    if (!step || index < 0) return;
    event.preventDefault();
    const next = controlsOf(rows[index + step] ?? rows[index]);
    (next[controlsOf(rows[index]).indexOf(control)] ?? next.at(-1))?.focus();
  });
}

/** For a new list. @param {HTMLElement} list */
export function withTabStop(list) {
  stopOnlyAt(list.firstElementChild);
  return list;
}

/** @param {Element | null} row */
function stopOnlyAt(row) {
  const list = row?.parentElement;
  if (!list || list.childElementCount <= LONG_LIST) return;
  for (const control of controlsOf(list)) control.tabIndex = row.contains(control) ? 0 : -1;
}

/** @param {Element} element @returns {HTMLElement[]} */
function controlsOf(element) {
  return Array.from(element.querySelectorAll("input, button"));
}
