/** The bar below the lists, with what can be done to the ticked items. */

import { button, byId, fill, h, whenChanged } from "../base/dom.js";
import { announce, itemsOf, on, page, sources } from "../base/store.js";
import { number } from "../base/text.js";
import { openSend } from "../unit/transfer.js";
import { openSave } from "./save.js";

const STORAGE_KEY = "ticked";

export function startTicked() {
  page.ticked = new Set(JSON.parse(sessionStorage.getItem(STORAGE_KEY) ?? "[]"));
  addEventListener("pagehide", () => sessionStorage.setItem(STORAGE_KEY, JSON.stringify([...page.ticked])));
  const drawIfChanged = whenChanged(() => tickedItems().map((item) => item.id), draw);
  on(["ticks", "sources"], drawIfChanged);
  drawIfChanged();
}

export function tickedItems() {
  return sources()
    .flatMap(itemsOf)
    .filter((item) => page.ticked.has(item.id));
}

function draw() {
  const items = tickedItems();
  const selection = { items: items.map((item) => item.id) };
  const clear = () => {
    page.ticked.clear();
    announce("ticks");
  };
  const save = () => {
    const source = sources().find((one) => itemsOf(one).includes(items[0]));
    openSave(selection, items.length === 1 ? items[0].name : (source?.name.replace(/\.\w+$/, "") ?? ""));
  };
  const count = [h("strong", {}, `${number(items.length)} ticked`), button("Untick", clear, { class: "link" })];
  fill(
    byId("ticked"),
    h("p", { class: "status", role: "status" }, ...(items.length ? count : ["Tick items to save or send them."])),
    button("Save as…", save, { icon: "file", disabled: !items.length }),
    button("Send to unit…", () => openSend(selection), { icon: "send", disabled: !items.length }),
  );
}
