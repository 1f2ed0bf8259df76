/** The banner for when the server has gone. An unsaved drawing can still be taken along. */

import { button, byId, fill, h, saveInBrowser } from "./base/dom.js";
import { on, page } from "./base/store.js";
import { handOver, hasUnsavedWork } from "./draw/drawing.js";

export function startStoppedBanner() {
  on(["server", "drawing"], () => {
    const banner = byId("stopped");
    banner.hidden = !page.isStopped;
    if (banner.hidden) return;
    const keep = hasUnsavedWork() && button("Keep the drawing as a file", keepDrawing, { class: "small" });
    fill(
      banner,
      h("span", {}, h("code", {}, "garmin ui"), " has stopped. Start it again, and use the page that it opens."),
      keep,
    );
  });
}

function keepDrawing() {
  const { selection, whenKept } = handOver();
  saveInBrowser("drawing.json", new Blob([JSON.stringify(selection.drawing)]));
  whenKept();
}
