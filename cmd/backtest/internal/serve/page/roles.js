// What each file is used as: prices, the value of some field, or nothing.

import { controls, known, state } from "./state.js";

/** The fields that can name a file. @returns {import("./state.js").Control[]} */
export const fileControls = () => controls().filter(({ kind }) => ["file", "files", "rate", "benchmark"].includes(kind));

/** @returns {import("./server.js").KnownFile[]} */
export const listedFiles = () => known.files.filter(file => !state.removed.includes(file.name));

/** Reads NAME or NAME:COLUMN, if there is such a file. @param {string} value @returns {{name: string, version: number, column: string}|null} */
export function fileIn(value = "") {
  const file = known.files.find(({ name }) => value === name) ?? known.files.find(({ name }) => value.startsWith(name + ":"));
  return file ? { name: file.name, version: file.version, column: value.slice(file.name.length + 1) } : null;
}

/** @param {string} name @param {string} key @returns {boolean} */
const isIn = (name, key) => [state.values[key] ?? []].flat().some(value => fileIn(value)?.name === name);

/** @param {string} name @returns {string} "prices", the key of a field, or "unused". */
export const roleOf = name => state.prices.includes(name) ? "prices" : fileControls().find(({ key }) => isIn(name, key))?.key ?? "unused";

/** @param {string} name @param {string} role */
export function setRole(name, role) {
  for (const list of ["prices", "waiting", "removed"]) state[list] = state[list].filter(other => other !== name);
  for (const { key, kind } of fileControls()) {
    if (kind === "files") state.values[key] = [...(state.values[key] ?? []).filter(value => fileIn(value)?.name !== name), ...key === role ? [name] : []];
    else if (key === role) state.values[key] = name;
    else if (isIn(name, key)) delete state.values[key];
  }
  if (role === "prices") {
    state.prices.push(name);
    state.waiting.push(name);
  }
}

/** Puts a new file to the use that was asked for, or else to the one it seems meant for. @param {import("./server.js").KnownFile} file @param {string} [role] */
export function adopt({ name, role: guessed }, role) {
  const isInUse = roleOf(name) !== "unused";
  if (role || !isInUse) setRole(name, role ?? (fileControls().some(({ key }) => key === guessed) ? guessed : "prices"));
  if (!state.seen.includes(name)) state.seen.push(name);
}
