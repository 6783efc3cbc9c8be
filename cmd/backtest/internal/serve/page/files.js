// The files: a short list beside the portfolios, and a view of how each was read, where it can be corrected.

import { button, byId, capital, count, el, fill, iconButton, menu, table } from "./dom.js";
import { refused } from "./drop.js";
import { drawField, unfolds } from "./fields.js";
import { problemSlot, setProblems } from "./problems.js";
import { readingOf } from "./readings.js";
import { baseName, fileControls, removeFile, roleOf, setRole } from "./roles.js";
import { pricesInUse, ratesAreWaiting } from "./spec.js";
import { known, redraw, reshaped, state } from "./state.js";
import { showView } from "./views.js";

/** @typedef {import("./state.js").TabFile} TabFile */

const mostListed = 5;

/** @param {import("./server.js").Market} market @returns {string} */
const extent = ({ dated, first, last, periods }) =>
  dated ? `${first.slice(0, 10)} to ${last.slice(0, 10)}` : count(periods, "period");

/** @param {string} name @param {string} place @returns {HTMLElement} */
function roleMenu(name, place) {
  const roles = [
    { value: "prices", label: "Prices" }, ...fileControls().map(({ key, label }) => ({ value: key, label })),
    { value: "account", label: "My account" }, { value: "unused", label: "Not used" },
    ...roleOf(name) === "unit-costs" ? [{ value: "unit-costs", label: "Unit costs" }] : [],
  ];
  const attributes = { id: `${place}-role-${encodeURIComponent(name)}`, "aria-label": `Use ${name} as` };
  return menu(attributes, roles, roleOf(name), role => {
    setRole(name, role);
    reshaped();
  });
}

/** @param {string} name @returns {HTMLElement} */
const removeButton = name => iconButton("remove", `Remove ${name}`, () => {
  removeFile(name);
  reshaped();
  byId("choose-files").focus();
});

/** @param {string} name @returns {HTMLElement|false} */
const waitingNote = name => roleOf(name) === "rates" && ratesAreWaiting() &&
  el("p.help", {}, "Not used yet.", button("link", "Give your currency", askForCurrency));

function askForCurrency() {
  showView("setup");
  byId("section-currency").open = true;
  byId("field-currency").focus();
}

/** @param {TabFile} file @returns {string} */
const correctionsId = file => `file-${state.files.indexOf(file)}`;

/** @param {TabFile} file */
function goToCorrections(file) {
  state.unfolded.push(`file ${file.name}`);
  showView("files");
  redraw();
  byId(`summary-${correctionsId(file)}`).focus();
}

/** @param {TabFile} file @returns {HTMLElement} */
function drawListed(file) {
  const { name } = file, { market, kind, column, dates, problem, warnings = [] } = readingOf(name) ?? {};
  const holds = market?.assets.length > 1 ? count(market.assets.length, "asset") : column || kind;
  const facts = market ? [holds, extent(market)] : [column, dates].filter(Boolean);
  return el("li", {},
    el("strong", { title: name }, baseName(name)), roleMenu(name, "list"), removeButton(name),
    kind && el("p.help", {}, button("plain", facts.join(" · "), () => showView("files"), { title: "How it was read" }),
      warnings.length > 0 && button("warned", count(warnings.length, "warning"), () => showView("files"))),
    waitingNote(name), problemSlot({ file: name }),
    problem && el("p.help", {}, state.waiting.includes(name) && "It is left out.",
      button("link", "Correct how it is read", () => goToCorrections(file))));
}

/**
 * The fields are made only once they are wanted, since a folder may have thousands of files.
 * @param {TabFile} file @returns {HTMLElement}
 */
function drawCorrections(file) {
  const id = correctionsId(file), key = `file ${file.name}`, set = Object.values(file.settings).filter(Boolean).length;
  const ofReader = known.sections.filter(section => section.scope === "file").flatMap(section => section.controls);
  const name = { key: "name", kind: "text", label: "Name of its asset", example: "detected" };
  const controls = roleOf(file.name) === "holdings"
    ? ofReader.filter(control => ["decimal", "encoding"].includes(control.key)) : ofReader.toSpliced(2, 0, name);
  const fields = el("div.fields"), drawFields = () => fields.childElementCount ||
    fill(fields, controls.map(control => drawField(control, file.settings, id, { file: file.name })));
  const details = el("details", unfolds(key),
    el("summary", { id: `summary-${id}`, onclick: drawFields }, el("h2", {}, "Correct how it is read"),
      el("span.badge", {}, set > 0 && `${set} set`)), fields);
  if (details.open || readingOf(file.name)?.problem?.key) drawFields();
  return details;
}

/** @param {TabFile} file @returns {HTMLElement} */
function drawReading(file) {
  const { name } = file;
  const { market, kind, evidence, column, format, layout, meaning, dates, warnings = [] } = readingOf(name) ?? {};
  const more = market?.assets.length > 8 ? ` and ${market.assets.length - 8} more` : "";
  const periods = market && count(market.periods, market.frequency + " period");
  const facts = Object.entries({
    Assets: market && market.assets.slice(0, 8).join(", ") + more,
    Dates: market?.dated ? `${extent(market)}, ${periods}` : periods ?? dates,
    Kind: meaning ? capital(meaning) : kind && `${capital(kind)}: ${evidence}`,
    Column: column, Layout: layout && capital(layout), Format: format,
  }).filter(([, value]) => value);
  return el("article.card.reading", {},
    el("header", {}, el("h3", {}, name), roleMenu(name, "reading"), removeButton(name)),
    facts.length > 0 && el("dl", {}, facts.map(([term, value]) => [el("dt", {}, term), el("dd", {}, value)])),
    roleOf(name) === "holdings" && el("p.help", {}, "How each row was understood is shown with ",
      button("link", "the orders", () => showView("orders")), "."),
    warnings.map(warning => el("p.warning", {}, warning)), waitingNote(name), problemSlot({ file: name }),
    roleOf(name) !== "unused" && drawCorrections(file));
}

/** The market that the files make together. @returns {HTMLElement|null} */
function drawTogether() {
  if (!known.inspection) return null;
  const { blocks, warnings = [] } = known.inspection;
  const told = state.prices.flatMap(name => readingOf(name)?.warnings ?? []);
  const isNew = warning => !told.some(other => warning.toLowerCase().includes(other.toLowerCase().slice(0, -1)));
  return el("article.card", {}, el("h3", {}, pricesInUse().length ? "All prices together" : "The sample"),
    el("p", {}, blocks[0].text), warnings.filter(isNew).map(warning => el("p.warning", {}, warning)),
    blocks.filter(block => block.table).map(block => table(block.table)));
}

/** @param {[string, string]} refusal A file's name, and why it was not taken. @returns {HTMLElement} */
function drawRefused([name, message]) {
  const dismiss = () => {
    refused.delete(name);
    redraw();
  };
  return el("li.refused", {}, el("strong", {}, name), el("span"), iconButton("remove", `Dismiss ${name}`, dismiss),
    el("p.problem", {}, message));
}

export function drawFiles() {
  const { files } = state, problems = files.flatMap(({ name }) => {
    const problem = readingOf(name)?.problem;
    return problem ? { ...problem, file: name, key: problem.file && problem.key } : [];
  });
  const listed = files.filter(({ name }, k) => k < mostListed || readingOf(name)?.problem || roleOf(name) !== "prices");
  const unlisted = files.length - listed.length, faults = refused.size + problems.length;
  fill(byId("file-list"),
    !pricesInUse().length && el("li.sample", {}, el("strong", {}, "Sample prices"),
      el("p.help", {}, "Made-up assets, until you add your own.")),
    listed.map(drawListed),
    unlisted > 0 && el("li", {}, button("link", `${count(unlisted, "more file")}…`, () => showView("files"))),
    [...refused].map(drawRefused));
  fill(byId("readings"), [...refused].map(([name, message]) => el("p.problem", {}, `${name}: ${message}`)),
    files.map(drawReading), drawTogether());
  fill(byId("views").querySelector("[data-view=files]"), "Files", faults > 0 &&
    el("span.faults", { role: "img", "aria-label": `${count(faults, "file")} cannot be read` }, String(faults)));
  setProblems("files", ...problems);
}
