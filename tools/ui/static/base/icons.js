/** The page's icons, as strokes on a square of 20 units. */

const PATHS = {
  check: "M4 10.5l4 4 8-9",
  close: "M5 5l10 10M15 5L5 15",
  down: "M6 8l4 4 4-4",
  download: "M10 3v10M6 9.5l4 4 4-4M4 17h12",
  drive: "M7 8V2.5h6V8M5.5 8h9v7.5a2 2 0 01-2 2h-5a2 2 0 01-2-2z",
  edit: "M3.5 16.5l1-4L13.5 3.5l3 3-9 9zM11.5 5.5l3 3",
  file: "M5 2.5h6l4 4v11H5zM11 2.5v4h4",
  fit: "M3 7V3h4M13 3h4v4M17 13v4h-4M7 17H3v-4",
  info: "M10 2.5a7.5 7.5 0 100 15 7.5 7.5 0 000-15zM10 9.5v4M10 6.5v.1",
  live: "M10 5a5 5 0 100 10 5 5 0 000-10zM10 2v3M10 15v3M2 10h3M15 10h3M10 10v.1",
  other: "M4 5.5h12M4 10h12M4 14.5h8",
  plus: "M10 4.5v11M4.5 10h11",
  redo: "M13 4l4 4-4 4M17 8H8a4 4 0 000 8h3",
  route: "M4.5 13.5a2 2 0 100 4 2 2 0 000-4zM15.5 2.5a2 2 0 100 4 2 2 0 000-4zM5.5 13.5L8 8l4.5 4 2.5-5.5",
  send: "M10 14V4M6 7.5l4-4 4 4M4 17h12",
  shield: "M10 2.5l6 2v5c0 4-2.5 6.5-6 8-3.5-1.5-6-4-6-8v-5zM7.5 10l2 2 3.5-4",
  track: "M2.5 15c3 1 2.5-9 6-9s1 8 4.5 8 2-8 4.5-9",
  trash: "M4 5.5h12M8 5.5V3h4v2.5M5.5 5.5L6 17h8l.5-11.5",
  undo: "M7 4L3 8l4 4M3 8h9a4 4 0 010 8H9",
  unit: "M7 4.5h6a1.5 1.5 0 011.5 1.5v10a1.5 1.5 0 01-1.5 1.5H7A1.5 1.5 0 015.5 16V6A1.5 1.5 0 017 4.5zM12.5 4.5V2M8 7.5h4v4H8z",
  warning: "M10 3l8 13.5H2zM10 8.5v3.5M10 14.2v.1",
  waypoint: "M10 17.5S4.5 12 4.5 8a5.5 5.5 0 0111 0c0 4-5.5 9.5-5.5 9.5zM10 6.5a1.5 1.5 0 100 3 1.5 1.5 0 000-3z",
};

/** @typedef {keyof typeof PATHS} IconName */

/** @param {string} tag @param {Record<string, string | number>} attributes @param {(Node | string)[]} children */
export function svg(tag, attributes, ...children) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  element.append(...children);
  return element;
}

/** @param {IconName} name */
export function icon(name) {
  return svg("svg", { class: "icon", viewBox: "0 0 20 20", "aria-hidden": "true" }, svg("path", { d: PATHS[name] }));
}
