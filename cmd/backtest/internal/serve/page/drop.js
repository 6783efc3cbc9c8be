// Files that are dropped or chosen, on their way to the server.

import { byId } from "./dom.js";
import { adopt, roleOf } from "./roles.js";
import { Failure, forget, upload } from "./server.js";
import { known, reshaped, state } from "./state.js";
import { setStatus } from "./status.js";

/** @typedef {{name: string, content: File}} Arrival Its name includes the folder that was dropped. */

/** The files that the server did not take, and why. @type {Map<string, string>} */
export const refused = new Map();

/** What may be a table, in a folder. given.go has the same list. */
const tableName = /^[^.~].*\.(csv|tsv|txt|tab|dat|prn|xlsx|xlsm|xls|parquet|gz|zip|json|jsonl|ndjson|mat)$/i;

/** @param {Arrival} arrival @returns {boolean} */
function isWanted({ name, content }) {
  const isAside = /^(readme|license)/i.test(content.name) || /\/(\.|backtest-report\/)/.test(name);
  return !name.includes("/") || tableName.test(content.name) && !isAside;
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

/** Sends a file. If there is no room, the files that the user removed make way. @param {Arrival} arrival @returns {Promise<import("./server.js").KnownFile>} */
async function send({ name, content }) {
  if (content.size > known.mostDropped) {
    throw new Failure({ message: `Dropped files may come to ${(known.mostDropped / 2 ** 20).toLocaleString("en")} MB in all. Name this one after backtest serve.` });
  }
  try {
    return await upload(name, content);
  } catch (error) {
    const spare = known.files.filter(file => file.version && state.removed.includes(file.name));
    if (error.status !== 413 || !spare.length) throw error;
    await Promise.all(spare.map(file => forget(file.name)));
    known.files = known.files.filter(file => !spare.includes(file));
    return upload(name, content);
  }
}

/** @param {Arrival[]} arrivals @param {string} [role] */
async function receive(arrivals, role) {
  const wanted = arrivals.filter(isWanted).sort((a, b) => a.name < b.name ? -1 : 1), received = [];
  refused.clear();
  if (arrivals.length && !wanted.length) refused.set(arrivals[0].name.split("/")[0], "The folder has no file that looks like a table.");
  for (const [k, arrival] of wanted.entries()) {
    setStatus(`Adding ${arrival.name}`, k, wanted.length);
    await send(arrival).then(file => received.push(file), error => refused.set(arrival.name, error.message));
  }
  for (const file of received) {
    known.files = [...known.files.filter(({ name }) => name !== file.name), file];
    adopt(file, role);
  }
  if (received.length === 1 && roleOf(received[0].name) === "holdings") state.view = "orders";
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
