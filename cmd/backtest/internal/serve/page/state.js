// What the user has set, and its history. The back button undoes a change, and a reload keeps all.

import { address, sendState } from "./server.js";

/**
 * @typedef {{asset: string, weight: string, last?: string}} Row An empty weight takes a share of what is left.
 *   A glide ends on the last. In a blend, the asset may be a reference to a card.
 * @typedef {{id: number, strategy: string, name: string, rows: Row[], options: Object<string, string|string[]>,
 *   terms: Object<string, string>, open: boolean, file?: string}} Card Only an account has a file.
 * @typedef {{name: string, version: string, dropped: boolean, settings: Object<string, string>}} TabFile
 * @typedef {{key: string, label: string, kind: string, example?: string, help?: string, wide?: boolean,
 *   suggestions?: string[], choices?: import("./dom.js").Choice[], other?: string}} Control
 * @typedef {{id: string, title: string, about?: string, place?: string, folded?: boolean, scope?: string,
 *   controls: Control[]}} Section
 * @typedef {{name: string, title: string, summary: string, source: string, hindsight: boolean,
 *   options: {name: string, default: string, meaning: string}[]}} Strategy
 */

/** What the user has set. A report depends on nothing else. */
export const state = {
  session: "",
  view: "report",
  /** All of this tab's files. The server may have others. @type {TabFile[]} */
  files: [],
  /** The files of prices, and those of them that wait to be read once before they join the run. @type {string[]} */
  prices: [], waiting: [],
  /** The fields as they were typed, by key. @type {Object<string, string|boolean|string[]>} */
  values: {},
  /** @type {Card[]} */
  cards: [],
  /** Until the user touches the portfolios, they follow the files. */
  untouched: true,
  /** The files for which the cards were last checked. */
  fittedTo: null,
  withBest: true,
  ordersCard: 0,
  /** The sections that are unfolded. @type {string[]} */
  unfolded: [],
  /** The report's zoom, its hidden lines and its chosen row, as its own script gives them. @type {Object|null} */
  reportView: null,
  /** @type {string[]} */
  notices: [],
};

/** What the server has told. */
export const known = {
  /** @type {Section[]} */ sections: [],
  /** @type {Strategy[]} */ strategies: [],
  /** The options that any strategy takes. @type {Control[]} */ modifiers: [],
  /** @type {import("./server.js").Market|null} */ market: null,
  /** @type {import("./server.js").Answer|null} */ inspection: null,
  /** The report on the screen. @type {import("./server.js").Answer|null} */ answer: null,
  /** The assets of the files, before some are chosen. @type {string[]} */ allAssets: [],
  mostDropped: 0,
};

/** The fields of the whole run. @returns {Control[]} */
export const controls = () =>
  known.sections.filter(section => section.scope !== "file").flatMap(section => section.controls);

/** @param {string} key @returns {Control|undefined} */
export const controlOf = key => controls().find(control => control.key === key);

const listeners = new EventTarget();

/** @param {"change"|"redraw"} type @param {() => void} listener */
export const on = (type, listener) => listeners.addEventListener(type, listener);

/** Draws the page's fields again, after a change that is more than typing. */
export const redraw = () => listeners.dispatchEvent(new Event("redraw"));

let lastChange = { element: null, time: 0 };

/** Keeps the state, as a new step of the history or in the current one. @param {boolean} asStep */
export function save(asStep = false) {
  const written = JSON.stringify(state);
  sendState(written);
  try {
    sessionStorage.setItem("state", written);
  } catch { /* storage may be switched off, and the history has the state too */ }
  try {
    history[asStep ? "pushState" : "replaceState"](state, "", address);
  } catch { /* a browser limits how often; the next change is kept */ }
}

/** Keeps the report on the screen, so that it outlasts a reload while a field has an error. */
export function saveAnswer() {
  try {
    sessionStorage.setItem("answer", JSON.stringify({ session: state.session, answer: known.answer }));
  } catch { /* as in save */ }
}

/** @returns {import("./server.js").Answer|null} */
export function savedAnswer() {
  try {
    const { session, answer } = JSON.parse(sessionStorage.getItem("answer"));
    return session === state.session ? answer : null;
  } catch {
    return null;
  }
}

/** Tells of a change by the user. Quick typing in one field is one step of the history. */
export function changed() {
  const element = document.activeElement, time = performance.now();
  const stillTyping = element?.type === "text" && element === lastChange.element && time - lastChange.time < 1500;
  lastChange = { element, time };
  save(!stillTyping);
  listeners.dispatchEvent(new Event("change"));
}

/** Tells of a change that adds or removes fields. */
export function reshaped() {
  changed();
  redraw();
}

/** @returns {Object|null} */
function storedState() {
  try {
    return JSON.parse(sessionStorage.getItem("state"));
  } catch {
    return null;
  }
}

/**
 * Takes up this tab's state, or in a new tab the latest of any. One of an earlier server does not count.
 * @param {string} session @param {Object|null} latest @returns {boolean} Whether there was one.
 */
export function restore(session, latest = null) {
  const saved = [history.state, storedState(), latest].find(candidate => candidate?.session === session);
  Object.assign(state, saved ? structuredClone(saved) : { session });
  return !!saved;
}

addEventListener("popstate", () => {
  if (!restore(state.session)) return;
  lastChange = { element: null, time: 0 };
  save();
  listeners.dispatchEvent(new Event("change"));
  redraw();
});
