/** The three views of the side panel. The address remembers which is open. */

/** @import { Mode } from "./store.js" */
import { button, byId, fill } from "./dom.js";
import { announce, page } from "./store.js";

/** @type {[Mode, string][]} */
const MODES = [
  ["look", "Look"],
  ["draw", "Draw"],
  ["backups", "Backups"],
];

export function startModes() {
  setMode(MODES.find(([mode]) => `#/${mode}` === location.hash)?.[0] ?? "look");
}

/** @param {Mode} chosen */
export function setMode(chosen) {
  page.mode = chosen;
  document.body.dataset.mode = chosen;
  history.replaceState(null, "", `#/${chosen}`);
  for (const [mode] of MODES) byId(mode).hidden = mode !== chosen;
  fill(
    byId("modes"),
    ...MODES.map(([mode, label]) => button(label, () => setMode(mode), { "aria-pressed": String(mode === chosen) })),
  );
  announce("mode");
}
