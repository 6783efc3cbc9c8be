// Files that are dropped or chosen, on their way to the server.

import { byId } from "./dom.js";
import { listOf } from "./notices.js";
import { takeSpec } from "./opening.js";
import { readingOf } from "./readings.js";
import { addFile, baseName, fileNamed, replaceFile, roleOf, setRole } from "./roles.js";
import { Failure, allFiles, forget, read, readConfig, upload } from "./server.js";
import { readingRequest } from "./spec.js";
import { known, reshaped, state } from "./state.js";
import { setStatus } from "./status.js";

/** @typedef {import("./server.js").KnownFile} KnownFile @typedef {import("./state.js").TabFile} TabFile */
/** @typedef {{name: string, content: File}} Arrival Its name includes the folder that was dropped. */

/** The files that the server did not take, and why. @type {Map<string, string>} */
export const refused = new Map();

/** What may be a table, in a folder. given.go has the same list. */
const tableName = /^[^.~].*\.(csv|tsv|txt|tab|dat|prn|xlsx|xlsm|xls|parquet|gz|zip|json|jsonl|ndjson|mat)$/i;

/** @param {Arrival} arrival @returns {boolean} */
function isWanted({ name, content }) {
  const isAside = /^(readme|license)/i.test(content.name) || /\/(\.|backtest-report\/)/.test(name);
  return !name.includes("/") || (tableName.test(content.name) || content.name === "backtest.toml") && !isAside;
}

/** @param {FileSystemEntry} entry @returns {Promise<Arrival[]>} */
async function filesUnder(entry) {
  if (entry.isFile) return [{ name: entry.fullPath.slice(1), content: await new Promise((done, fail) => entry.file(done, fail)) }];
  const reader = entry.createReader(), found = [];
  for (let batch; (batch = await new Promise((done, fail) => reader.readEntries(done, fail))).length;) {
    for (const inner of batch.filter(({ name }) => !name.startsWith("."))) found.push(...await filesUnder(inner));
  }
  return found;
}

/**
 * Sends a file. If there is no room, the files that this tab does not have make way.
 * @param {Arrival} arrival @param {KnownFile[]} received Those that came with it. @returns {Promise<KnownFile>}
 */
async function send({ name, content }, received) {
  if (content.size > known.mostDropped) {
    const most = (known.mostDropped / 2 ** 20).toLocaleString("en");
    throw new Failure({ message: `Dropped files may come to ${most} MB in all. Name this one after backtest serve.` });
  }
  try {
    return await upload(name, content);
  } catch (error) {
    if (error.status !== 413) throw error;
    const isOurs = file => [...state.files, ...received].some(({ version }) => version === file.version);
    await Promise.all((await allFiles()).filter(file => file.dropped && !isOurs(file)).map(forget));
    return upload(name, content);
  }
}

/**
 * The file that a new one replaces: that of its name, or else the only one that differs in its folder alone.
 * @param {KnownFile} file @param {KnownFile[]} received Those that came with it. @returns {TabFile|undefined}
 */
function earlierFile({ name }, received) {
  const isNamesake = other => baseName(other.name) === baseName(name), namesakes = state.files.filter(isNamesake);
  const isClear = namesakes.length === 1 && received.filter(isNamesake).length === 1;
  return fileNamed(name) ?? (isClear ? namesakes[0] : undefined);
}

/** Throws unless a file can do what an earlier one does. @param {TabFile} old @param {KnownFile} file */
async function checkReplacement(old, file) {
  const role = roleOf(old.name), isWorking = role !== "unused" && !readingOf(old.name)?.problem;
  if (!isWorking || old.version === file.version) return;
  const [{ problem }] = await read(readingRequest([{ ...file, settings: old.settings }]));
  const isOfItsKind = { prices: !problem, holdings: file.role === "holdings" }[role] ?? (file.role || !problem);
  const reason = role !== "holdings" && problem ? problem.message : "It lists no holdings.";
  if (!isOfItsKind) throw new Failure({ message: `${reason} The earlier file stays.` });
}

/**
 * Puts a file to the use that was asked for, or else to that of the file it replaces, or to the one it seems meant for.
 * @param {KnownFile} file @param {TabFile|undefined} old @param {string} [role]
 */
function take(file, old, role) {
  if (old) replaceFile(old, file);
  else addFile(file);
  const current = roleOf(file.name), isSettled = current !== "unused" && !state.waiting.includes(file.name);
  if (role ? role !== current : !isSettled) setRole(file.name, role ?? (file.role || "prices"));
}

/** @param {Arrival} arrival */
async function loadSettings({ name, content }) {
  takeSpec(await readConfig(name, await content.text(), state.files.map(file => file.name)));
  state.notices.push(`The settings are now those of ${name}.`);
}

/** @param {Arrival[]} arrivals @param {string} [role] */
async function receive(arrivals, role) {
  const wanted = arrivals.filter(isWanted).sort((a, b) => a.name < b.name ? -1 : 1), received = [], taken = [];
  const isSettings = ({ name }) => /\.toml$/i.test(name), refuse = name => error => refused.set(name, error.message);
  refused.clear();
  if (arrivals.length && !wanted.length) {
    refused.set(arrivals[0].name.split("/")[0], "The folder has no file that looks like a table.");
  }
  for (const [k, arrival] of wanted.filter(arrival => !isSettings(arrival)).entries()) {
    setStatus(`Adding ${arrival.name}`, k, wanted.length);
    await send(arrival, received).then(file => received.push(file), refuse(arrival.name));
  }
  for (const file of received) {
    const old = earlierFile(file, received);
    await Promise.resolve(old && checkReplacement(old, file)).then(() => taken.push({ file, old }), refuse(file.name));
  }
  const replaced = taken.filter(({ file, old }) => old && old.version !== file.version)
    .map(({ old }) => baseName(old.name));
  state.notices = replaced.length ? [`What you dropped has replaced the earlier ${listOf(replaced)}.`] : [];
  taken.forEach(({ file, old }) => take(file, old, role));
  for (const settings of wanted.filter(isSettings)) await loadSettings(settings).catch(refuse(settings.name));
  if (taken.length && taken.every(({ file }) => roleOf(file.name) === "holdings")) state.view = "orders";
  setStatus("");
  reshaped();
}

let chosenRole;

/** Opens the browser's chooser. @param {string} [role] What the file is for, if that is known. */
export function chooseFiles(role) {
  chosenRole = role;
  byId("file-input").multiple = !role;
  byId("file-input").click();
}

/** Lets files be dropped anywhere on a document, which may be the report's. @param {Document} target */
export function acceptDrops(target) {
  const cover = byId("drop-cover");
  for (const type of ["dragenter", "dragover"]) {
    target.addEventListener(type, event => {
      if (!event.dataTransfer.types.includes("Files")) return;
      event.preventDefault();
      cover.hidden = false;
    });
  }
  target.addEventListener("drop", async event => {
    const items = [...event.dataTransfer.items].filter(item => item.kind === "file").map(item => ({ entry: item.webkitGetAsEntry(), content: item.getAsFile() }));
    if (!items.length) return;
    event.preventDefault();
    cover.hidden = true;
    const plain = content => [{ name: content.name, content }];
    const found = await Promise.all(items.map(({ entry, content }) => entry?.isDirectory ? filesUnder(entry).catch(() => plain(content)) : plain(content)));
    receive(found.flat());
  });
}

export function setUpDrops() {
  acceptDrops(document);
  byId("drop-cover").ondragleave = byId("drop-cover").onclick = () => { byId("drop-cover").hidden = true; };
  byId("choose-files").onclick = () => chooseFiles();
  byId("choose-folder").onclick = () => {
    chosenRole = undefined;
    byId("folder-input").click();
  };
  for (const input of [byId("file-input"), byId("folder-input")]) {
    input.onchange = () => {
      receive([...input.files].map(content => ({ name: content.webkitRelativePath || content.name, content })), chosenRole);
      input.value = "";
      chosenRole = undefined;
    };
  }
}
