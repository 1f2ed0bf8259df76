/** Controls for the library's options, built from the server's table of them. */

/** @import { Option, Sentence, Values } from "./types.js" */
import { h } from "./dom.js";
import { page } from "./store.js";

/** The keywords of this call that the sentences suggest. @param {string} call @param {(Sentence | null)[]} sentences */
export function suggested(call, sentences) {
  const remedies = sentences.flatMap((sentence) => sentence?.remedies ?? []);
  return [...new Set(remedies.filter(([own]) => own === call).map(([, keyword]) => keyword))];
}

/**
 * The controls change `values` in place, and leave out what is not set.
 * @param {string} call @param {Values} values @param {{only?: string[], changed?: () => void}} [settings]
 */
export function optionControls(call, values, { only, changed } = {}) {
  const options = Object.entries(page.setup.options[call]).filter(([keyword]) => !only || only.includes(keyword));
  const controls = options.map(([keyword, option]) =>
    control(option, values[keyword], (value) => {
      if (value) values[keyword] = value;
      else delete values[keyword];
    }),
  );
  return h("div", { class: "options", change: changed }, ...controls);
}

/** @param {Option} option @param {Values[string] | undefined} value @param {(value?: Values[string]) => void} set */
function control({ label, control: type, hint, choices }, value, set) {
  if (type === "tick") {
    /** @type {HTMLInputElement} */
    const tick = h("input", { type: "checkbox", checked: Boolean(value), change: () => set(tick.checked) });
    return h("label", { class: "tick" }, tick, label);
  }
  if (type === "choice") {
    const entries = choices.map(([own, text]) => h("option", { selected: own === value }, text));
    const change = () => set(choices[list.selectedIndex - 1]?.[0]);
    /** @type {HTMLSelectElement} */
    const list = h("select", { change }, h("option", {}, hint), ...entries);
    return field(label, list);
  }
  const input = () => set(type === "number" ? Math.round(Number(text.value)) : text.value.trim());
  /** @type {HTMLInputElement} */
  const text = h("input", { type, value: String(value ?? ""), placeholder: hint, input });
  return field(label, text);
}

/** @param {string} label @param {HTMLElement} input */
export function field(label, input) {
  input.setAttribute("aria-label", label);
  return h("label", { class: "field" }, h("span", {}, label), input);
}
