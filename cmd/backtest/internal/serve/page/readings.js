// How each file of prices was read.

import { listOf } from "./notices.js";
import { baseName, fileNamed, roleOf } from "./roles.js";
import { allFiles, read } from "./server.js";
import { narrowing, pricesInUse, readingRequest } from "./spec.js";
import { known, save, state } from "./state.js";

/** @typedef {import("./server.js").Reading} Reading @typedef {import("./state.js").TabFile} TabFile */

/** The last reading of each file, and what it depended on. @type {Map<string, Reading & {basis: string}>} */
const readings = new Map();

/** @param {TabFile} file @param {boolean} narrowed @returns {string} */
const basisOf = (file, narrowed) =>
  JSON.stringify([file, fileNamed(file.settings["unit-costs"])?.version, narrowed && narrowing()]);

/** @param {string} name @returns {Reading|undefined} */
export const readingOf = name =>
  roleOf(name) === "prices" ? readings.get(name) : known.answer?.readings?.find(reading => reading.file === name);

/**
 * Reads the files of prices that are new, or whose settings are. Those that can be read join the run.
 * @param {AbortSignal} signal @returns {Promise<boolean>} Whether there is anything new to show.
 */
export async function readPrices(signal) {
  const isRead = file => readings.get(file.name)?.basis === basisOf(file, readings.get(file.name)?.narrowed ?? false);
  const unread = state.prices.map(fileNamed).filter(file => !isRead(file));
  const found = unread.length ? await read(readingRequest(unread), signal) : [];
  signal.throwIfAborted();
  found.forEach((reading, k) => {
    readings.set(reading.file, { ...reading, basis: basisOf(unread[k], reading.narrowed ?? false) });
  });
  const waiting = state.waiting.filter(name => readings.get(name).problem);
  if (!unread.length && waiting.length === state.waiting.length) return false;
  state.waiting = waiting;
  save();
  return true;
}

/** Whether some file in use can be read only in part. @returns {boolean} */
export const isNarrowed = () => pricesInUse().some(name => readings.get(name)?.narrowed);

/** All that can be chosen among the assets, with the columns that were left out. @returns {string[]} */
export const offeredAssets = () => state.prices.flatMap(name => {
  const { offered, market } = readings.get(name) ?? {};
  return offered ?? market?.assets ?? [];
});

/** Takes up the given files that have changed on the disk, and says so. @returns {Promise<boolean>} Whether any had. */
export async function followDisk() {
  const versions = new Map((await allFiles()).filter(file => !file.dropped).map(file => [file.name, file.version]));
  const changed = state.files.filter(({ name, version, dropped }) => !dropped && versions.get(name) !== version);
  if (!changed.length) return false;
  for (const file of changed) file.version = versions.get(file.name);
  const verbs = changed.length > 1 ? "have changed on the disk, and were" : "has changed on the disk, and was";
  state.notices = [`${listOf(changed.map(file => baseName(file.name)))} ${verbs} read again.`];
  save();
  return true;
}
