// From the page's state to its requests. Each is a job.Spec, with the version of every file that it names.

import { cardNamed, hasShares, membersOf, portfolioOf, readyCards, rowName } from "./cards.js";
import { fileControls, fileIn, fileNamed } from "./roles.js";
import { Failure } from "./server.js";
import { known, state } from "./state.js";
import { specValue } from "./values.js";

/** @typedef {import("./server.js").Spec} Spec @typedef {import("./state.js").Card} Card */

/** @param {(section: import("./state.js").Section) => boolean} isWanted @returns {Spec} */
function fields(isWanted) {
  const wanted = known.sections.filter(section => section.scope !== "file" && isWanted(section));
  const inUse = wanted.flatMap(section => section.controls).filter(({ key }) => key !== "rates" || !ratesAreWaiting());
  return Object.fromEntries(inUse.map(control => [control.key, specValue(control, state.values[control.key])]));
}

/** @returns {Spec} */
const runFields = () => fields(section => section.place !== "orders" && section.place !== "export");

/** The page has one list of holdings. A Spec has the first, and then the others. @returns {Spec} */
function orderFields() {
  const [holdings, ...others] = state.values.holdings ?? [];
  if (!holdings) return {};
  return { ...fields(section => section.place === "orders"), holdings, "add-holdings": others };
}

/**
 * A job.File, or none for a file that has no settings.
 * @param {import("./state.js").TabFile} file @returns {Object[]}
 */
function settingsOf({ name, settings }) {
  const given = Object.entries(settings).map(([key, value]) => [key, value?.trim()]).filter(([, value]) => value);
  return given.length ? [{ path: name, ...Object.fromEntries(given) }] : [];
}

/** @param {Spec} spec @param {import("./state.js").TabFile[]} files @returns {Spec} */
const withFiles = (spec, files) => ({
  ...spec, file: files.flatMap(settingsOf),
  versions: Object.fromEntries([...files, ...files.flatMap(file => fileNamed(file.settings["unit-costs"]) ?? [])]
    .map(({ name, version }) => [name, version])),
});

/** Adds what is known of the files that a Spec names. @param {Spec} spec @param {Card[]} cards @returns {Spec} */
function request(spec, cards = []) {
  const values = [...fileControls().flatMap(({ key }) => spec[key] ?? []), ...spec["add-holdings"] ?? []];
  const names = new Set([...spec.files, ...values.map(value => fileIn(value)?.name), ...cards.map(card => card.file)]);
  return withFiles(spec, state.files.filter(({ name }) => names.has(name)));
}

/** @returns {string[]} */
export const pricesInUse = () => state.prices.filter(name => !state.waiting.includes(name));

/** What can make a file readable, apart from its own settings. @returns {Spec} */
export function narrowing() {
  const { from, to, assets } = fields(section => section.id === "terms" || section.scope);
  return { from, to, assets };
}

/** @param {import("./state.js").TabFile[]} files @returns {Spec} */
export const readingRequest = files => withFiles({ files: files.map(file => file.name), ...narrowing() }, files);

/** The names of the simulated funds, which are typed as SIM=3xSPY. @returns {string[]} */
export const fundNames = () => (state.values.fund ?? []).flatMap(entry => /^\s*(\S.*?)\s*=/.exec(entry)?.[1] ?? []);

/** The assets that a portfolio can hold. @returns {string[]} */
export const assetNames = () => [...new Set([...known.market?.assets ?? [], ...fundNames()])];

/** @param {boolean} onChosenDates @returns {Spec} */
function inspection(onChosenDates) {
  const spec = { command: "inspect", files: pricesInUse(), ...fields(section => section.scope) };
  return { ...spec, ...onChosenDates && narrowing(), missing: spec.missing === "held" ? undefined : spec.missing };
}

/**
 * Asks for the assets and the dates that the files have. A choice of assets may name funds, which they have not.
 * @param {boolean} onChosenDates @returns {Spec}
 */
export const marketRequest = onChosenDates =>
  request({ ...inspection(onChosenDates), ...fundNames().length > 0 && { assets: undefined } });

/**
 * The same with the funds and the backfills, which add assets and dates. It is null if there are none.
 * @param {boolean} onChosenDates @returns {Spec|null}
 */
export function marketWithFundsRequest(onChosenDates) {
  const { fund, backfill } = fields(section => section.id === "funds");
  return fund || backfill ? request({ ...inspection(onChosenDates), fund, backfill }) : null;
}

/** Files of exchange rates wait until there is a currency to convert to. @returns {boolean} */
export const ratesAreWaiting = () => !state.values.currency?.trim();

/**
 * Whether a run keeps to the dates that its typed assets share, and that can matter.
 * @param {Card[]} cards @returns {boolean}
 */
export const keepsToHeldDates = cards => state.values.missing === "held" && !!known.market?.uneven &&
  cards.some(card => hasShares(card) && card.strategy !== "blend");

/** @param {Card[]} cards @returns {Spec} */
function runOf(cards) {
  const spec = { files: pricesInUse(), ...runFields(), portfolio: cards.map(portfolioOf) };
  return spec.missing === "held" && !keepsToHeldDates(cards) ? { ...spec, missing: undefined } : spec;
}

/**
 * The request for the report, and the card of each of its portfolios. A copy that is not yet changed runs once.
 * @returns {{request: Spec, cards: Card[]}}
 */
export function reportRequest() {
  const copies = Map.groupBy(readyCards(), card => JSON.stringify(portfolioOf(card)));
  const cards = [...copies.values()].map(([first]) => first), spec = runOf(cards);
  if (!cards.length) throw new Failure({ key: "portfolio", message: "Add an asset or a strategy." });
  if (cardNamed(spec.benchmark)) spec.benchmark = rowName(cardNamed(spec.benchmark));
  const addsBest = state.withBest && !cards.some(card => rowName(card) === "best-fixed");
  spec.strategy = addsBest ? ["best-fixed"] : [];
  spec["hide-best"] = !state.withBest;
  return { request: request(spec, cards), cards };
}

/** @param {Card} card @returns {Spec} */
export function ordersRequest(card) {
  const spec = { command: "next", ...runOf([card, ...membersOf(card)]), ...orderFields() };
  spec.portfolio.slice(1).forEach(member => { member["only-by-name"] = true; });
  for (const key of ["benchmark", "regret-points", "factors", "episode"]) delete spec[key];
  return request(spec);
}

/** Adds the settings of orders and of charts to the request of a report. @param {Spec} report @returns {Spec} */
export function exportRequest(report) {
  const { files, file, versions, ...more } =
    request({ files: [], ...orderFields(), ...fields(section => section.place === "export") });
  const isNew = ({ path }) => !(path in report.versions);
  return {
    ...report, ...more, file: [...report.file, ...file.filter(isNew)], versions: { ...versions, ...report.versions },
  };
}
