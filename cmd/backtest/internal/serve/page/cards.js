// What a portfolio's card holds, and the job.Portfolio that it stands for.

import { Failure } from "./server.js";
import { controlOf, known, state } from "./state.js";
import { specValue } from "./values.js";
import { isWhole, resolve } from "./weights.js";

/** @typedef {import("./state.js").Card} Card */

/** The fields that a portfolio may have for itself. */
export const ownTerms = ["rebalance", "fee", "band", "delay"];

/** Whether a card lists shares: of assets, or in a blend of other cards too. @param {Card} card @returns {boolean} */
export const hasShares = card => ["crp", "glide", "blend"].includes(card.strategy);

/** @param {Card} card @returns {import("./state.js").Strategy|undefined} */
export const strategyOf = card => known.strategies.find(strategy => strategy.name === card.strategy);

/** What a field or a blend holds to name a card. @param {Card} card @returns {string} */
export const cardReference = card => `portfolio #${card.id}`;

/** @param {string} reference @returns {Card|undefined} */
export const cardNamed = reference => state.cards.find(card => cardReference(card) === reference);

/** The cards that can run: all but those that have no shares yet. @returns {Card[]} */
export const readyCards = () => state.cards.filter(card => !hasShares(card) || card.rows.length);

/** The cards that a blend holds, and those that they do. @param {Card} card @returns {Card[]} */
export function membersOf(card) {
  const found = new Set([card]);
  for (const { rows } of found) rows.map(row => cardNamed(row.asset)).filter(Boolean).forEach(held => found.add(held));
  return [...found].slice(1);
}

/** @param {string} strategy @param {Partial<Card>} parts @returns {Card} */
export function addCard(strategy, parts = {}) {
  const id = 1 + Math.max(0, ...state.cards.map(other => other.id));
  const card = { strategy, name: "", rows: [], options: {}, terms: {}, open: false, ...parts, id };
  state.cards.push(card);
  return card;
}

/** @param {Card} card */
export function removeCard(card) {
  state.cards = state.cards.filter(other => other !== card);
  for (const other of state.cards) other.rows = other.rows.filter(row => row.asset !== cardReference(card));
  if (state.values.benchmark === cardReference(card)) delete state.values.benchmark;
}

/** The rows of a glide at its end. @param {Card} card @returns {import("./state.js").Row[]} */
export const lastRows = card => card.rows.map(({ asset, last = "" }) => ({ asset, weight: last }));

/** What a card is called in menus. @param {Card} card @returns {string} */
export function titleOf(card) {
  if (card.name.trim()) return card.name.trim();
  if (card.strategy === "account") return "My account";
  if (card.strategy !== "crp") return strategyOf(card)?.title ?? card.strategy;
  const { weights } = resolve(card.rows);
  return card.rows.map((row, k) => `${weights[k]}% ${row.asset}`).join(", ");
}

/** What a row of a card is called. @param {import("./state.js").Row} row @returns {string} */
export const labelOf = ({ asset }) => cardNamed(asset) ? titleOf(cardNamed(asset)) : asset;

/** @param {Card} card @param {import("./state.js").Row[]} rows @param {string} noun @returns {number[]} */
function weightsOf(card, rows, noun) {
  const { weights, total } = resolve(rows), mistyped = rows.find((_, k) => isNaN(weights[k]));
  const fail = message => { throw new Failure({ card: card.id, message }); };
  if (mistyped) fail(`The ${noun} of ${labelOf(mistyped)} is not a number. Type a percentage, such as 60.`);
  if (!isWhole(total)) fail(`The ${noun}s sum to ${total}%, and not to 100%.`);
  return weights;
}

/** @param {Card} card @returns {string[]} */
function sharesOf(card) {
  const isGlide = card.strategy === "glide", first = weightsOf(card, card.rows, isGlide ? "first weight" : "weight");
  const last = isGlide && weightsOf(card, lastRows(card), "last weight");
  if (isGlide && !card.options.years?.trim()) {
    throw new Failure({ card: card.id, key: "years", message: "Give the years that the move takes." });
  }
  return card.rows.map(({ asset }, k) =>
    `${cardNamed(asset) ? nameOf(cardNamed(asset)) : asset}=${first[k]}%${last ? `..${last[k]}%` : ""}`);
}

/** The strategy's own come first. @param {Card} card @returns {string[]} */
function optionsOf(card) {
  const own = Object.keys(card.options).filter(key => !known.modifiers.some(modifier => modifier.key === key));
  return [...own.map(key => ({ key, kind: "text" })), ...known.modifiers].flatMap(({ key, kind }) => {
    const value = specValue({ key, kind }, card.options[key], false);
    if (value === undefined) return [];
    if (key !== "of" && !kind.startsWith("asset") && /[,=]/.test(value)) {
      throw new Failure({ card: card.id, key, message: "Want one value." });
    }
    return `${key}=${[value].flat().join("+")}`;
  });
}

/** @param {Card} card @returns {string} As after -s. */
function strategyText(card) {
  const parts = card.file ? [`file=${card.file}`] : [...hasShares(card) ? sharesOf(card) : [], ...optionsOf(card)];
  return card.strategy + (parts.length ? ":" + parts.join(",") : "");
}

/** @param {Card} card @returns {[string, string|number][]} */
const termsOf = card =>
  ownTerms.map(key => [key, specValue(controlOf(key), card.terms[key])]).filter(([, value]) => value !== undefined);

/** @param {[string, string|number]} term @returns {string} */
function termInWords([key, value]) {
  if (key !== "rebalance") return `${key} ${value}`;
  return value === "1" ? "every period" : isNaN(value) ? value : `every ${value} periods`;
}

/**
 * A card needs a name if it is an account, if a blend holds it, or to tell it from the same on other terms.
 * @param {Card} card @returns {string|undefined}
 */
function nameOf(card) {
  if (card.name.trim()) return card.name.trim();
  const isHeld = other => state.cards.some(({ rows }) => rows.some(row => row.asset === cardReference(other)));
  const needsName = other => other.file || termsOf(other).length > 0 || isHeld(other);
  const described = other => [titleOf(other), ...termsOf(other).map(termInWords)].join(", ");
  if (!needsName(card)) return undefined;
  const place = state.cards.filter(other => needsName(other) && described(other) === described(card)).indexOf(card);
  return described(card) + (place > 0 ? ` (${place + 1})` : "");
}

/** A job.Portfolio. @param {Card} card @returns {Object} */
export function portfolioOf(card) {
  const terms = Object.fromEntries(termsOf(card));
  if ("delay" in terms && !Number.isSafeInteger(terms.delay)) {
    throw new Failure({ card: card.id, key: "delay", message: "Want a whole number of periods, 0 or more." });
  }
  return { name: nameOf(card), strategy: strategyText(card), ...terms };
}

/** What the report calls a card's run. @param {Card} card @returns {string} */
export const rowName = card => nameOf(card) ?? strategyText(card);
