// The tab's files, and what each is used as: prices, the value of some field, an account, or nothing.

import { addCard, removeCard } from "./cards.js";
import { known, state } from "./state.js";

/** @typedef {import("./state.js").TabFile} TabFile @typedef {import("./server.js").KnownFile} KnownFile */

/** The fields of the whole run that can name a file. @returns {import("./state.js").Control[]} */
export const fileControls = () => known.sections.filter(section => section.scope !== "file")
  .flatMap(section => section.controls).filter(({ kind }) => ["files", "rate", "benchmark"].includes(kind));

/** @param {string} name @returns {TabFile|undefined} */
export const fileNamed = name => state.files.find(file => file.name === name);

/** @param {string} name @returns {string} */
export const baseName = name => name.split(/[/\\]/).findLast(Boolean);

/**
 * Reads NAME or NAME:COLUMN, if there is such a file.
 * @param {string} value @returns {{name: string, column: string}|null}
 */
export function fileIn(value = "") {
  const file = fileNamed(value) ?? state.files.find(({ name }) => value.startsWith(name + ":"));
  return file ? { name: file.name, column: value.slice(file.name.length + 1) } : null;
}

/** @param {string} name @param {string} key @returns {boolean} */
const isIn = (name, key) => [state.values[key] ?? []].flat().some(value => fileIn(value)?.name === name);

/** @param {string} name @returns {string} "prices", "account", the key of a field, or "unused". */
export function roleOf(name) {
  if (state.prices.includes(name)) return "prices";
  if (state.cards.some(card => card.file === name)) return "account";
  if (state.files.some(file => file.settings["unit-costs"] === name)) return "unit-costs";
  return fileControls().find(({ key }) => isIn(name, key))?.key ?? "unused";
}

/** Gives another name, or none, to a file wherever it is used. @param {string} name @param {string} [other] */
function redirect(name, other) {
  const renamed = value => fileIn(value)?.name !== name ? [value] : other ? [other + value.slice(name.length)] : [];
  for (const list of ["prices", "waiting"]) state[list] = state[list].flatMap(renamed);
  for (const { key, kind } of fileControls().filter(({ key }) => isIn(name, key))) {
    state.values[key] = kind === "files" ? state.values[key].flatMap(renamed) : renamed(state.values[key])[0];
  }
  for (const { settings } of state.files.filter(file => file.settings["unit-costs"] === name)) {
    settings["unit-costs"] = other;
  }
  for (const card of state.cards.filter(({ file }) => file === name)) {
    if (other) card.file = other;
    else removeCard(card);
  }
}

/** @param {string} name @param {string} role */
export function setRole(name, role) {
  redirect(name);
  const control = fileControls().find(({ key }) => key === role);
  if (control) state.values[role] = control.kind === "files" ? [...state.values[role] ?? [], name] : name;
  if (role === "account") addCard("account", { file: name });
  if (role !== "prices") return;
  state.prices.push(name);
  state.waiting.push(name);
}

/** Adds a file that has no use yet. @param {KnownFile} file */
export function addFile({ name, version, dropped }) {
  state.files.push({ name, version, dropped, settings: {} });
}

/** @param {string} name */
export function removeFile(name) {
  redirect(name);
  state.files = state.files.filter(file => file.name !== name);
}

/** Puts a file in the place of another, with its use and its settings. @param {TabFile} old @param {KnownFile} file */
export function replaceFile(old, { name, version, dropped }) {
  redirect(old.name, name);
  Object.assign(old, { name, version, dropped });
}
