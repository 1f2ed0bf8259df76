/** Requests to the server. Each failure becomes a Problem that can be shown. */

/** @import { Sentence } from "./types.js" */

export class Problem extends Error {
  /** @param {Sentence} sentence */
  constructor(sentence) {
    super(sentence.text);
    this.sentence = sentence;
  }
}

/** @param {string} text @returns {Sentence} */
export function plain(text) {
  return { text, remedies: [] };
}

/** @param {unknown} error @returns {Sentence} */
export function sentenceOf(error) {
  return error instanceof Problem ? error.sentence : plain(`This is a fault in the page (${error}).`);
}

/** @param {string} path @param {RequestInit} [init] */
export async function request(path, init) {
  const response = await fetch(`api/${path}`, init).catch(() => {
    throw new Problem(plain("The program behind this page does not answer. Is `garmin ui` still running?"));
  });
  if (response.ok) return response;
  const isJson = response.headers.get("Content-Type") === "application/json";
  throw new Problem(isJson ? (await response.json()).problem : plain(await response.text()));
}

/** @param {string} path @returns {Promise<any>} */
export async function get(path) {
  return (await request(path)).json();
}

/** @param {string} path @param {object} [body] @returns {Promise<any>} */
export async function post(path, body = {}) {
  return (await request(path, { method: "POST", body: JSON.stringify(body) })).json();
}
