/** Figures as text. Numbers and dates follow the browser's language and time zone. */

const DAY = new Intl.DateTimeFormat(undefined, { dateStyle: "medium" });
const MOMENT = new Intl.DateTimeFormat(undefined, { dateStyle: "medium", timeStyle: "short" });

/** @param {number} value */
export function number(value, decimals = 0) {
  return value.toLocaleString(undefined, { minimumFractionDigits: decimals, maximumFractionDigits: decimals });
}

/** @param {number} count @param {string} noun */
export function counted(count, noun) {
  return `${number(count)} ${noun}${count === 1 ? "" : "s"}`;
}

/** @param {number} value */
export function metres(value) {
  return `${number(value)} m`;
}

/** @param {number} value In metres. */
export function distance(value) {
  return value < 1000 ? metres(value) : `${number(value / 1000, value < 100_000 ? 1 : 0)} km`;
}

/** @param {number} seconds */
export function duration(seconds) {
  const minutes = Math.round(seconds / 60);
  if (seconds < 60) return `${Math.round(seconds)} s`;
  return minutes < 60 ? `${minutes} min` : `${Math.floor(minutes / 60)} h ${minutes % 60} min`;
}

/** @param {string} time */
export function day(time) {
  return DAY.format(new Date(time));
}

/** @param {string} time */
export function moment(time) {
  return MOMENT.format(new Date(time));
}

/** Always with a decimal point, as units show it. @param {Record<string, number>} position */
export function place({ latitude, longitude }) {
  return `${latitude.toFixed(5)}, ${longitude.toFixed(5)}`;
}

/** @param {string} text */
export function capitalised(text) {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

/** For a search that ignores case and accents. @param {string} text */
export function folded(text) {
  return text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
}
