/** Opening files, by dropping or choosing them, and what is shown of each beside its items. */

/** @import { Sentence, Source } from "../base/types.js" */
import { plain, post, Problem, request, sentenceOf } from "../base/api.js";
import { button, byId, h, iconButton } from "../base/dom.js";
import { noticeBox, problemBox, waiting } from "../base/messages.js";
import { setMode } from "../base/modes.js";
import { optionControls, suggested } from "../base/options.js";
import { refresh } from "../base/polling.js";
import { announce, itemsOf, page, shownItemsOf } from "../base/store.js";
import { zoomTo } from "../map/map.js";
import { groupsOf, tickBox } from "./rows.js";

/** @type {Set<{name: string, problem?: Sentence}>} Files on their way to the server, and those that did not get there. */
const pending = new Set();

export function startFiles() {
  const input = /** @type {HTMLInputElement} */ (byId("file-input"));
  input.addEventListener("change", () => {
    openFiles([...(input.files ?? [])]);
    input.value = "";
  });
  const overlay = byId("drop");
  addEventListener("dragover", (event) => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    overlay.hidden = false;
  });
  addEventListener("dragleave", (event) => {
    if (!event.relatedTarget) overlay.hidden = true; // The pointer has left the window.
  });
  addEventListener("drop", (event) => {
    overlay.hidden = true;
    if (!event.dataTransfer?.files.length) return;
    event.preventDefault();
    openFiles([...event.dataTransfer.files]);
  });
}

export function chooseFiles() {
  byId("file-input").click();
}

/** @param {File[]} files */
async function openFiles(files) {
  for (const file of files) await openWith(file.name, () => upload(file));
}

/** @param {File} file */
async function upload(file) {
  if (file.size > page.setup.max_size) {
    throw new Problem(plain(`It is larger than the limit of ${page.setup.max_size / 2 ** 20} MiB.`));
  }
  await file
    .slice(0, 1)
    .arrayBuffer()
    .catch(() => Promise.reject(new Problem(plain("It cannot be read. If it is a folder, drop the files in it."))));
  await request(`sources?name=${encodeURIComponent(file.name)}`, { method: "POST", body: file });
}

/** Show the name in the list while this request runs, and its problem if it fails. */
export async function openWith(/** @type {string} */ name, /** @type {() => Promise<unknown>} */ ask) {
  /** @type {{name: string, problem?: Sentence}} */
  const entry = { name };
  pending.add(entry);
  setMode("look");
  announce("sources");
  try {
    await ask();
    await refresh();
    pending.delete(entry);
  } catch (error) {
    entry.problem = sentenceOf(error);
  }
  announce("sources");
  byId("file-list").querySelector(".file:last-of-type")?.scrollIntoView({ block: "start" });
}

export function pendingFiles() {
  const own = [...pending];
  const others = page.state.opening.filter((name) => !own.some((entry) => entry.name === name));
  return [...own, ...others.map((name) => ({ name, problem: undefined }))].map((entry) => {
    if (!entry.problem) return waiting(`Opening ${entry.name}…`);
    const dismiss = () => {
      pending.delete(entry);
      announce("sources");
    };
    const top = h("div", { class: "file-top" }, h("h3", {}, entry.name), iconButton("close", "Dismiss", dismiss));
    return h("div", { class: "file" }, top, problemBox(entry.problem));
  });
}

/** @param {Source} source */
export function fileCard(source) {
  const { id, name, problem, notices } = source;
  const close = () => post(`sources/${id}/close`).then(refresh, refresh);
  const top = h(
    "div",
    { class: "file-top" },
    !problem && tickBox(shownItemsOf(source), `Tick all in ${name}`),
    h("h3", { title: name }, name),
    !problem && iconButton("fit", `Zoom to ${name}`, () => zoomTo(itemsOf(source))),
    iconButton("close", `Close ${name}`, close),
  );
  const messages = [problemBox(problem), noticeBox(notices), readAgain(source)];
  return h("div", { class: "file", role: "group", "aria-label": name }, top, ...messages, ...groupsOf(source));
}

/** The options that the file's messages suggest, and those that have been set. @param {Source} source */
function readAgain({ id, name, problem, notices, options }) {
  const only = [...suggested("read", [problem, ...notices]), ...Object.keys(options)];
  if (!only.length) return null;
  const values = { ...options };
  const again = () => openWith(name, () => post(`sources/${id}/read`, { options: values }));
  if (problem && only.join() === "recover" && !values.recover) {
    values.recover = true;
    return h("div", { class: "read-again" }, button("Recover", again, { class: "small" }));
  }
  const controls = optionControls("read", values, { only });
  return h("div", { class: "read-again" }, controls, button("Read again", again, { class: "small" }));
}
