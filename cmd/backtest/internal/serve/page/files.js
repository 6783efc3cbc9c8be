// The files: a short list beside the portfolios, and a view of how each was read.

import { button, byId, capital, count, el, fill, iconButton, menu, table } from "./dom.js";
import { refused } from "./drop.js";
import { problemSlot } from "./problems.js";
import { fileControls, listedFiles, roleOf, setRole } from "./roles.js";
import { read } from "./server.js";
import { pricesInUse, ratesAreWaiting, readingSpec } from "./spec.js";
import { known, redraw, reshaped, save, state } from "./state.js";
import { showView } from "./views.js";

/** @typedef {import("./server.js").Reading} Reading @typedef {import("./server.js").KnownFile} KnownFile */

const mostListed = 5;

/** How each file of prices was read, and the request that it answers. @type {Map<string, Reading & {request: string}>} */
const readings = new Map();

/** @param {string} name @returns {string} */
const requestFor = name => JSON.stringify([readingSpec([]), known.files.find(file => file.name === name)?.version]);

/** The back button can lead to a file that has made way for others. @param {string} name @returns {boolean} */
const isKnown = name => known.files.some(file => file.name === name);

/** Reads the files of prices that are new, or whose options are. Those that can be read join the run. @param {AbortSignal} signal */
export async function readPrices(signal) {
  for (const list of ["prices", "waiting"]) state[list] = state[list].filter(isKnown);
  const unread = state.prices.filter(name => readings.get(name)?.request !== requestFor(name)), requests = unread.map(requestFor);
  if (unread.length) (await read(readingSpec(unread), signal)).forEach((reading, k) => readings.set(reading.file, { ...reading, request: requests[k] }));
  const waiting = state.waiting.filter(name => readings.get(name).problem), isNews = unread.length || waiting.length < state.waiting.length;
  state.waiting = waiting;
  if (!isNews) return;
  save();
  drawFiles();
}

/** @param {string} name @returns {Reading|undefined} */
const readingOf = name => roleOf(name) === "prices" ? readings.get(name) : known.answer?.readings?.find(reading => reading.file === name);

/** @param {import("./server.js").Market} market @returns {string} */
const extent = ({ first, last, periods }) => first ? `${first.slice(0, 10)} to ${last.slice(0, 10)}` : count(periods, "period");

/** @param {string} name @param {string} place @returns {HTMLElement} */
function roleMenu(name, place) {
  const roles = [{ value: "prices", label: "Prices" }, ...fileControls().map(({ key, label }) => ({ value: key, label })), { value: "unused", label: "Not used" }];
  return menu({ id: `${place}-role-${encodeURIComponent(name)}`, "aria-label": `Use ${name} as` }, roles, roleOf(name), role => {
    setRole(name, role);
    reshaped();
  });
}

/** @param {string} name @returns {HTMLElement} */
const removeButton = name => iconButton("remove", `Remove ${name}`, () => {
  setRole(name, "unused");
  state.removed.push(name);
  reshaped();
  byId("choose-files").focus();
});

/** The reader's error, or the place for a run's. @param {string} name @returns {HTMLElement} */
function problemOf(name) {
  const problem = readingOf(name)?.problem;
  return problem ? el("p.problem", {}, problem, state.waiting.includes(name) && el("strong", {}, " It is left out.")) : problemSlot("file", name);
}

/** @param {string} name @returns {HTMLElement|false} */
const waitingNote = name => roleOf(name) === "rates" && ratesAreWaiting() &&
  el("p.help", {}, "Not used yet.", button("link", "Give your currency", askForCurrency));

function askForCurrency() {
  showView("setup");
  byId("section-currency").open = true;
  byId("field-currency").focus();
}

/** @param {KnownFile} file @returns {HTMLElement} */
function drawListed({ name }) {
  const { market, kind, column, dates, warnings = [] } = readingOf(name) ?? {};
  const facts = market ? [market.assets.length > 1 ? count(market.assets.length, "asset") : column || kind, extent(market)] : [column, dates].filter(Boolean);
  return el("li", {},
    el("strong", { title: name }, name.split(/[/\\]/).findLast(Boolean)), roleMenu(name, "list"), removeButton(name),
    kind && el("p.help", {}, button("plain", facts.join(" · "), () => showView("files"), { title: "How it was read" }),
      warnings.length > 0 && button("warned", count(warnings.length, "warning"), () => showView("files"))),
    waitingNote(name), problemOf(name));
}

/** @param {KnownFile} file @returns {HTMLElement} */
function drawReading({ name }) {
  const { market, kind, evidence, column, format, layout, meaning, dates, warnings = [] } = readingOf(name) ?? {};
  const assets = market && market.assets.slice(0, 8).join(", ") + (market.assets.length > 8 ? ` and ${market.assets.length - 8} more` : "");
  const facts = Object.entries({
    Assets: assets, Dates: market ? `${market.first ? extent(market) + ", " : ""}${count(market.periods, market.frequency + " period")}` : dates,
    Kind: meaning ? capital(meaning) : kind && `${capital(kind)}: ${evidence}`, Column: column, Layout: layout && capital(layout), Format: format,
  }).filter(([, value]) => value);
  return el("article.card.reading", {},
    el("header", {}, el("h3", {}, name), roleMenu(name, "reading"), removeButton(name)),
    facts.length > 0 && el("dl", {}, facts.map(([term, value]) => [el("dt", {}, term), el("dd", {}, value)])),
    roleOf(name) === "holdings" && el("p.help", {}, "How each row was understood is shown with ", button("link", "the orders", () => showView("orders")), "."),
    warnings.map(warning => el("p.warning", {}, warning)), waitingNote(name), problemOf(name));
}

/** The market that the files make together. @returns {HTMLElement|null} */
function drawTogether() {
  if (!known.inspection) return null;
  const { blocks, warnings = [] } = known.inspection, told = [...readings.values()].flatMap(reading => reading.warnings ?? []);
  const isNew = warning => !told.some(other => warning.toLowerCase().includes(other.toLowerCase().slice(0, -1)));
  return el("article.card", {}, el("h3", {}, pricesInUse().length ? "All prices together" : "The sample"), el("p", {}, blocks[0].text),
    warnings.filter(isNew).map(warning => el("p.warning", {}, warning)), blocks.filter(block => block.table).map(block => table(block.table)));
}

export function drawFiles() {
  const files = listedFiles(), listed = files.filter(({ name }, k) => k < mostListed || readingOf(name)?.problem || roleOf(name) !== "prices");
  const dismiss = name => () => {
    refused.delete(name);
    redraw();
  };
  fill(byId("file-list"),
    !pricesInUse().length && el("li.sample", {}, el("strong", {}, "Sample prices"), el("p.help", {}, "Made-up assets, until you add your own.")),
    listed.map(drawListed),
    listed.length < files.length && el("li", {}, button("link", `${count(files.length - listed.length, "more file")}…`, () => showView("files"))),
    [...refused].map(([name, message]) => el("li", {}, el("strong", {}, name), el("span"), iconButton("remove", `Remove ${name}`, dismiss(name)), el("p.problem", {}, message))));
  fill(byId("readings"), [...refused].map(([name, message]) => el("p.problem", {}, `${name}: ${message}`)), files.map(drawReading), drawTogether());
  const tab = byId("views").querySelector("[data-view=files]"), faults = refused.size + files.filter(({ name }) => readingOf(name)?.problem).length;
  fill(tab, "Files", faults > 0 && el("span.faults", { role: "img", "aria-label": `${count(faults, "file")} cannot be read` }, String(faults)));
}
