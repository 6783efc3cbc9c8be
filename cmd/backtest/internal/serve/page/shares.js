// The list of shares on a card: fixed weights, the two ends of a glide, or the parts of a blend.

import { cardNamed, cardReference, labelOf, lastRows, membersOf, readyCards, titleOf } from "./cards.js";
import { combobox } from "./combobox.js";
import { button, byId, capital, el, iconButton, textInput } from "./dom.js";
import { assetNames } from "./spec.js";
import { changed, redraw, state } from "./state.js";
import { isCash, isWhole, resolve, scaled } from "./weights.js";

/** @typedef {import("./state.js").Card} Card @typedef {import("./state.js").Row} Row */

const colours = 8;

/** @param {string} asset @returns {boolean} */
export const isInMarket = asset => assetNames().some(name => name.toLowerCase() === asset.toLowerCase());

export function edited() {
  state.untouched = false;
  changed();
}

/**
 * Makes a change that adds or removes fields, and then moves the focus.
 * @param {() => string} change Returns the id to focus on.
 */
export function reshape(change) {
  const focusId = change();
  edited();
  redraw();
  byId(focusId)?.focus();
}

/**
 * The class of each row's colour. As in the report's chart of weights, an asset has that of its place in the
 * market, or else the next that is free.
 * @param {Row[]} rows @returns {string[]}
 */
function coloursOf(rows) {
  const assets = assetNames(), places = rows.map(row => assets.indexOf(row.asset)), taken = new Map();
  for (const place of places.filter(place => place >= 0).sort((a, b) => a - b)) {
    let colour = place % colours;
    while (taken.size < colours && [...taken.values()].includes(colour)) colour = (colour + 1) % colours;
    taken.set(place, colour);
  }
  return places.map((place, k) => `colour-${taken.get(place) ?? (cardNamed(rows[k].asset) ? k % colours : "none")}`);
}

/**
 * What can be added to a card. A blend takes other cards, but none that holds it.
 * @param {Card} card @returns {import("./combobox.js").Item[]}
 */
function itemsFor(card) {
  const canJoin = other => other !== card && !other.file && !membersOf(other).includes(card);
  const cards = card.strategy === "blend" ? readyCards().filter(canJoin) : [];
  return [
    ...cards.map(other => ({ value: cardReference(other), label: capital(titleOf(other)), detail: "Your portfolio" })),
    ...[...assetNames(), ...isInMarket("cash") ? [] : ["cash"]].map(asset => ({ value: asset, label: asset })),
  ].filter(({ value }) => !card.rows.some(row => row.asset === value));
}

/**
 * A box for each row's weight, or for its last weight.
 * @param {Card} card @param {"weight"|"last"} end @param {() => void} onInput @returns {HTMLElement[]}
 */
function weightInputs(card, end, onInput) {
  const noun = end === "last" ? "Last weight" : card.strategy === "glide" ? "First weight" : "Weight";
  const inputs = card.rows.map((row, k) => textInput({
    id: `${end}-${card.id}-${k}`, value: row[end], "aria-label": `${noun} of ${labelOf(row)}, in percent`,
    "aria-describedby": `problem-${card.id}`, title: "Left empty, it takes a share of what remains",
    onfocus: event => event.target.select(), onkeydown: event => step(event, k),
  }, typed => set(row, typed)));

  /** @param {Row} row @param {string} typed */
  function set(row, typed) {
    row[end] = typed;
    onInput();
    edited();
  }

  /**
   * The arrows move a weight by 1, or with Shift by 10. Enter goes on to the next box.
   * @param {KeyboardEvent} event @param {number} k
   */
  function step(event, k) {
    const by = { ArrowUp: 1, ArrowDown: -1 }[event.key] * (event.shiftKey ? 10 : 1);
    const next = Math.round(resolve(end === "last" ? lastRows(card) : card.rows).weights[k]) + by;
    if (event.key === "Enter") (inputs[k + 1] ?? byId(`asset-${card.id}`)).focus();
    if (isNaN(next)) return;
    event.preventDefault();
    inputs[k].value = next;
    set(card.rows[k], inputs[k].value);
  }

  return inputs;
}

/** @param {HTMLElement} input @returns {HTMLElement} */
const inPercent = input => el("div.with-unit", {}, input, el("span", { "aria-hidden": "true" }, "%"));

/** @param {HTMLElement[]} inputs @param {number[]} weights */
function showShares(inputs, weights) {
  inputs.forEach((input, k) => { input.placeholder = isNaN(weights[k]) ? "" : weights[k]; });
}

/** @param {Card} card @returns {import("./dom.js").Child} */
export function sharesEditor(card) {
  const searchId = `asset-${card.id}`, rowColours = coloursOf(card.rows), isBlend = card.strategy === "blend";
  const bar = el("div.allocation", { "aria-hidden": "true" });
  const total = el("output.total", { "aria-label": "Sum of the weights" });
  const scale = button("link", "Scale to 100%", () => reshape(() => {
    card.rows = scaled(card.rows);
    return `weight-${card.id}-0`;
  }));
  const toCash = button("link", "", () => reshape(() => {
    if (!card.rows.some(isCash)) card.rows.push({ asset: "cash", weight: "" });
    card.rows.find(isCash).weight = "";
    return `weight-${card.id}-${card.rows.findIndex(isCash)}`;
  }));
  const remedies = el("div.remedies", {}, scale, toCash);
  const firsts = weightInputs(card, "weight", refresh);
  const lasts = card.strategy === "glide" ? weightInputs(card, "last", refresh) : [];

  function refresh() {
    const { weights, total: sum } = resolve(card.rows), isOff = card.rows.length > 0 && !isWhole(sum);
    showShares(firsts, weights);
    showShares(lasts, resolve(lastRows(card)).weights);
    total.value = !card.rows.length ? "" : isNaN(sum) ? "?" : `${sum}%`;
    total.classList.toggle("off", isOff);
    remedies.hidden = !(isOff && sum > 0);
    toCash.hidden = isBlend && sum > 100;
    toCash.textContent = sum > 100 ? "Borrow the excess" : "Keep the rest in cash";
    bar.replaceChildren(...weights.map((weight, k) => {
      const part = el(`span.${rowColours[k]}`, { hidden: !(weight > 0) });
      part.style.width = `${weight || 0}%`;
      return part;
    }));
  }

  const remove = k => () => reshape(() => {
    card.rows.splice(k, 1);
    return searchId;
  });
  const add = asset => reshape(() => `weight-${card.id}-${card.rows.push({ asset, weight: "" }) - 1}`);
  refresh();
  return [
    card.rows.length > 0 && bar,
    el("ul.weights", {}, card.rows.map((row, k) => el("li", {},
      el(`span.dot.${rowColours[k]}`), el("label", { for: firsts[k].id, title: labelOf(row) }, labelOf(row)),
      inPercent(firsts[k]), lasts[k] && [el("span.arrow", { "aria-hidden": "true" }, "→"), inPercent(lasts[k])],
      iconButton("remove", `Remove ${labelOf(row)}`, remove(k))))),
    el("div.last-row", {}, combobox({
      id: searchId, label: isBlend ? "Add a portfolio" : "Add an asset", items: () => itemsFor(card),
      nothing: "No such asset in your files.", onPick: add,
    }), total),
    remedies,
  ];
}
