/** The dialog that saves items as a file, by way of the browser's downloads. */

/** @import { Selection, Sentence, Values } from "../base/types.js" */
import { request, sentenceOf } from "../base/api.js";
import { openDialog } from "../base/dialog.js";
import { button, fill, h, saveInBrowser } from "../base/dom.js";
import { box, noticeBox, paragraph, problemBox, waiting } from "../base/messages.js";
import { field, optionControls } from "../base/options.js";
import { page } from "../base/store.js";

let lastFormat = "gpx";

/** @param {Selection} selection @param {string} proposedName @param {() => void} [whenSavedWhole] */
export function openSave(selection, proposedName, whenSavedWhole) {
  const dialog = openDialog("Save as a file");
  const formats = page.setup.formats.toSorted((one, other) => one.title.localeCompare(other.title));
  const entries = formats.map(({ name, title, suffixes }) =>
    h("option", { value: name, selected: name === lastFormat }, `${title} (${suffixes[0]})`),
  );
  const format = h("select", { change: showOptions }, ...entries);
  const name = h("input", { type: "text", value: proposedName, keydown: (event) => event.key === "Enter" && save() });
  const [more, outcome] = [h("div"), h("div", { class: "stack" })];
  const saveButton = button("Save", save, { class: "primary" });
  /** @type {Values} */
  let options = {};

  function showOptions() {
    const chosen = formats[format.selectedIndex];
    const only = [...(chosen.projects ? ["to_crs"] : []), ...(chosen.name === "iof" ? ["competitor"] : [])];
    options = {};
    fill(more, optionControls("write", options, { only }));
  }

  async function save() {
    if (saveButton.disabled) return;
    const { name: formatName, suffixes } = formats[format.selectedIndex];
    const stem = name.value.trim() || "garmin";
    const fileName = suffixes.some((suffix) => stem.toLowerCase().endsWith(suffix)) ? stem : stem + suffixes[0];
    lastFormat = formatName;
    saveButton.disabled = true;
    fill(outcome, waiting("Writing the file…"));
    try {
      const notices = await fetchFile(fileName, { ...selection, name: fileName, format: formatName, options });
      if (!notices.length) whenSavedWhole?.();
      fill(outcome, box("success", paragraph(`${fileName} has gone to your browser's downloads.`)), noticeBox(notices));
      const done = button("Done", dialog.close, { class: "primary" });
      saveButton.className = "";
      fill(dialog.actions, saveButton, done);
      done.focus();
    } catch (error) {
      fill(outcome, problemBox(sentenceOf(error)));
    }
    saveButton.disabled = false;
  }

  showOptions();
  fill(dialog.body, h("div", { class: "options" }, field("Name", name), field("Format", format), more), outcome);
  fill(dialog.actions, button("Cancel", dialog.close), saveButton);
  name.focus();
  name.select();
}

/** @param {string} fileName @param {object} body @returns {Promise<Sentence[]>} What the format has left out. */
async function fetchFile(fileName, body) {
  const response = await request("save", { method: "POST", body: JSON.stringify(body) });
  saveInBrowser(fileName, await response.blob());
  return JSON.parse(response.headers.get("Garmin-Notices") ?? "[]");
}
