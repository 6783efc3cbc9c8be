// From the page's state to a job.Spec, and from the command line's Spec to the first state.

import { Failure } from "./server.js";
import { controls, known, state } from "./state.js";
import { asPercent, isWhole, resolve } from "./weights.js";

/** @typedef {import("./server.js").Spec} Spec @typedef {import("./state.js").Card} Card @typedef {import("./state.js").Control} Control */

/** The fields that a portfolio may have for itself. */
export const ownTerms = ["rebalance", "fee", "band", "delay"];

/** @param {string} text @returns {boolean} */
export const isBareNumber = text => /^[+-]?(\d+\.?\d*|\.\d+)$/.test(text.trim());

/** @param {string} key @returns {Control} */
export const controlOf = key => controls().find(control => control.key === key);

/** @param {Card} card @returns {import("./state.js").Strategy|undefined} */
export const strategyOf = card => known.strategies.find(strategy => strategy.name === card.strategy);

/** The value that a Spec takes, or undefined for an empty field. @param {Control} control @param {string|boolean|string[]|undefined} typed */
function specValue({ kind }, typed) {
  if (Array.isArray(typed)) {
    const entries = typed.map(entry => entry.trim()).filter(entry => entry && !(kind === "payments" && /^(\/|in\b)/.test(entry)));
    return entries.length ? entries : undefined;
  }
  if (typeof typed !== "string") return typed || undefined;
  const text = typed.trim(), isNumber = text && Number.isFinite(Number(text));
  if ((kind === "percent" || kind === "rate") && isBareNumber(text)) return text + "%";
  if (kind === "number") return isNumber ? Number(text) : /^\d{1,3}(,\d{3})+$/.test(text) ? Number(text.replaceAll(",", "")) : text || undefined;
  return text || undefined;
}

/** @param {(section: import("./state.js").Section) => boolean} isWanted @returns {Spec} */
function fields(isWanted) {
  const wanted = known.sections.filter(isWanted).flatMap(section => section.controls);
  const inUse = wanted.filter(({ key }) => key !== "rates" || !ratesAreWaiting());
  return Object.fromEntries(inUse.map(control => [control.key, specValue(control, state.values[control.key])]));
}

/** @returns {string[]} */
export const pricesInUse = () => state.prices.filter(name => !state.waiting.includes(name));

/** @param {string[]} files @returns {Spec} */
export const readingSpec = files => ({ files, ...fields(section => section.scope === "file") });

/** The names of the simulated funds, which are typed as SIM=3xSPY. @returns {string[]} */
export const fundNames = () => (state.values.fund ?? []).flatMap(entry => /^\s*(\S.*?)\s*=/.exec(entry)?.[1] ?? []);

/** The assets that a portfolio can hold. @returns {string[]} */
export const assetNames = () => [...new Set([...known.market?.assets ?? [], ...fundNames()])];

/** @returns {Spec} */
const inspectionSpec = () => ({ command: "inspect", files: pricesInUse(), ...fields(section => section.scope) });

/** Asks for the assets and the dates that the files have. A choice of assets may name funds, which they have not. @returns {Spec} */
export const marketSpec = () => ({ ...inspectionSpec(), ...fundNames().length ? { assets: undefined } : {} });

/** The same with the funds and the backfills, which add assets and dates. It is null if there are none. @returns {Spec|null} */
export function marketWithFundsSpec() {
  const { fund, backfill } = fields(section => section.id === "funds");
  return fund || backfill ? { ...inspectionSpec(), fund, backfill } : null;
}

/** Files of exchange rates wait until there is a currency to convert to. @returns {boolean} */
export const ratesAreWaiting = () => !state.values.currency?.trim();

/** @param {Card} card @returns {string} As after -s. */
function strategyText(card) {
  const options = Object.entries(card.options).filter(([, value]) => value.trim())
    .sort(([a], [b]) => (a === "leverage") - (b === "leverage")).map(([name, value]) => `${name}=${value.trim()}`);
  if (card.strategy !== "crp") return card.strategy + (options.length ? ":" + options.join(",") : "");
  const { weights, total } = resolve(card.rows), mistyped = card.rows.find((_, k) => isNaN(weights[k]));
  if (mistyped) throw new Failure({ card: card.id, message: `The weight of ${mistyped.asset} is not a number. Type a percentage, such as 60.` });
  if (!isWhole(total)) throw new Failure({ card: card.id, message: `The weights sum to ${total}%, and not to 100%.` });
  return "crp:" + [...card.rows.map((row, k) => `${row.asset}=${weights[k]}%`), ...options].join(",");
}

/** What a card is called in menus. @param {Card} card @returns {string} */
export function titleOf(card) {
  if (card.name.trim()) return card.name.trim();
  if (card.strategy !== "crp") return strategyOf(card)?.title ?? card.strategy;
  const { weights } = resolve(card.rows);
  return card.rows.map((row, k) => `${weights[k]}% ${row.asset}`).join(", ");
}

/** A job.Portfolio. One with terms of its own needs a name, to tell it from the same on other terms. @param {Card} card @returns {Object} */
function portfolioOf(card) {
  const terms = ownTerms.map(key => [key, specValue(controlOf(key), card.terms[key])]).filter(([, value]) => value !== undefined);
  const inWords = terms.map(([key, value]) => key !== "rebalance" ? `${key} ${value}` : value === "1" ? "every period" : isNaN(value) ? value : `every ${value} periods`);
  const name = card.name.trim() || (terms.length ? [titleOf(card), ...inWords].join(", ") : undefined);
  return { name, strategy: strategyText(card), ...Object.fromEntries(terms) };
}

/** The cards that can run: all but fixed weights that have no asset yet. @returns {Card[]} */
export const readyCards = () => state.cards.filter(card => card.strategy !== "crp" || card.rows.length);

/** The Spec of the report, and the card of each of its portfolios. A copy that is not yet changed runs once. @returns {{spec: Spec, cards: Card[]}} */
export function reportSpec() {
  const distinct = [...Map.groupBy(readyCards(), card => JSON.stringify(portfolioOf(card))).values()].map(([first]) => first);
  const portfolio = distinct.map(portfolioOf), spec = { files: pricesInUse(), ...fields(section => section.place !== "orders") };
  if (!portfolio.length) throw new Failure({ key: "portfolio", message: "Add an asset or a strategy." });
  const benchmarkCard = readyCards().find(card => spec.benchmark === cardReference(card));
  if (benchmarkCard) spec.benchmark = rowName(benchmarkCard);
  const beside = [(spec.benchmark ?? "bah") === "bah" && "bah", state.withBest && "best-fixed"];
  spec.strategy = beside.filter(name => name && !portfolio.some(p => (p.name ?? p.strategy) === name));
  return { spec: { ...spec, portfolio }, cards: distinct };
}

/** What the report calls a card's run. @param {Card} card @returns {string} */
export const rowName = card => portfolioOf(card).name ?? strategyText(card);

/** What the field for the benchmark holds when that is a card. @param {Card} card @returns {string} */
export const cardReference = card => `portfolio #${card.id}`;

/** @param {Card} card @returns {Spec} */
export const ordersSpec = card =>
  ({ command: "next", files: pricesInUse(), ...fields(section => section.place !== "orders" || state.values.holdings), benchmark: undefined, "regret-points": undefined, portfolio: [portfolioOf(card)] });

/** @param {string} strategy @param {Partial<Card>} parts @returns {Card} */
export function addCard(strategy, parts = {}) {
  const card = { strategy, name: "", rows: [], options: {}, terms: {}, open: false, ...parts, id: 1 + Math.max(0, ...state.cards.map(other => other.id)) };
  state.cards.push(card);
  return card;
}

/** @param {Control} control @param {string|number|boolean|string[]} value @returns {string|boolean|string[]} */
function typedValue({ kind }, value) {
  if (kind === "percent" || kind === "rate") return asPercent(value);
  return typeof value === "number" ? String(value) : value;
}

/** Makes a card of a job.Portfolio. @param {Object} portfolio @returns {Card} */
function addPortfolio(portfolio) {
  const [, name, rest = ""] = /^([^:]*)(?::(.*))?$/s.exec(portfolio.strategy), card = addCard(name.trim().toLowerCase(), { name: portfolio.name ?? "" });
  const pairs = card.strategy === "mix" ? rest.matchAll(/^(.*?)=(.*)$/gs) : rest.matchAll(/(.+?)=([^,=]*)(?:,|$)/gs);
  for (const [, key, value] of pairs) {
    if (card.strategy === "crp" && key.trim() !== "leverage") card.rows.push({ asset: key.trim(), weight: asPercent(value) });
    else card.options[key.trim().toLowerCase()] = value;
  }
  for (const key of ownTerms.filter(key => key in portfolio)) card.terms[key] = typedValue(controlOf(key), portfolio[key]);
  return card;
}

/** Opens on what the command line asked for. @param {Spec} spec */
export function takeSpec(spec) {
  for (const control of controls().filter(({ key }) => key in spec)) state.values[control.key] = typedValue(control, spec[control.key]);
  const named = spec.portfolio ?? [], isNamed = name => named.some(p => p.name === name);
  const asked = (spec.strategy ?? []).flatMap(text => text.includes(":") || isNamed(text) ? text : text.replaceAll(" ", "").split(","));
  for (const portfolio of named.filter(p => !p["only-by-name"] || asked.includes(p.name) || spec.benchmark === p.name)) {
    const card = addPortfolio(portfolio);
    if (portfolio.name && spec.benchmark === portfolio.name) state.values.benchmark = cardReference(card);
  }
  const isShownAnyway = name => name === "best-fixed" || name === "bah" && !spec.benchmark && state.cards.length > 0;
  for (const strategy of asked) {
    if (!isNamed(strategy) && !isShownAnyway(strategy)) addPortfolio({ strategy });
  }
  state.untouched = !state.cards.length;
}
