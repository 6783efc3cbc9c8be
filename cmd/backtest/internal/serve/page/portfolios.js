// The portfolios: a card each, of fixed weights or of a strategy with its options.

import { addCard, hasShares, ownTerms, readyCards, removeCard, rowName, strategyOf, titleOf } from "./cards.js";
import { combobox } from "./combobox.js";
import { button, byId, capital, el, fill, icon, iconButton, textInput } from "./dom.js";
import { drawField } from "./fields.js";
import { problemSlot } from "./problems.js";
import { baseName } from "./roles.js";
import { edited, isInMarket, reshape, sharesEditor } from "./shares.js";
import { pricesInUse } from "./spec.js";
import { changed, controlOf, known, redraw, save, state } from "./state.js";
import { scaled } from "./weights.js";

/** @typedef {import("./state.js").Card} Card */

/** The most assets that a first portfolio lists. */
const fewAssets = 6;

/** @param {string[]} assets @returns {import("./state.js").Row[]} */
const equalRows = assets => assets.map(asset => ({ asset, weight: "" }));

/** Fits the cards to new files. Fixed weights of which no asset is left start again. */
export function fitToMarket() {
  const { assets } = known.market, files = JSON.stringify(pricesInUse()), isSample = !pricesInUse().length;
  const isSixtyForty = isSample && isInMarket("SynthTech") && isInMarket("SynthBond");
  const firstRows = () => isSixtyForty ? [{ asset: "SynthTech", weight: "60" }, { asset: "SynthBond", weight: "" }] : equalRows(assets.length <= fewAssets ? assets : assets.slice(0, 2));
  if (state.untouched) {
    const accounts = state.cards.filter(card => card.file);
    state.cards = [];
    if (isSixtyForty || assets.length <= fewAssets) addCard("crp", { rows: firstRows() });
    else ["bsm", "ucrp"].forEach(name => addCard(name));
    accounts.forEach(card => addCard(card.strategy, card));
  } else if (state.fittedTo === "[]" && !isSample) {
    const hasNoAsset = ({ strategy, rows }) =>
      strategy !== "blend" && rows.length && !rows.some(row => isInMarket(row.asset));
    for (const card of state.cards.filter(hasNoAsset)) card.rows = firstRows();
  }
  state.fittedTo = files;
  save();
}

/** @param {Card} card @param {import("./state.js").Control} control @returns {HTMLElement} */
const optionField = (card, control) => drawField(control, card.options, `option-${card.id}`, { card: card.id });

/** @param {Card} card @returns {HTMLElement[]} */
function optionFields(card) {
  const isShare = ({ name }) => name !== name.toLowerCase(); // it stands for any asset
  const listed = (strategyOf(card)?.options ?? []).filter(option => !isShare(option));
  const isListed = name =>
    listed.some(option => option.name === name) || known.modifiers.some(({ key }) => key === name);
  const unknown = Object.keys(card.options).filter(name => !isListed(name)).map(name => ({ name, meaning: "" }));
  return [...listed, ...unknown].map(({ name, default: example, meaning }) =>
    optionField(card, {
      key: name, kind: "text", label: capital(name), example, help: capital(meaning), wide: name === "of",
    }));
}

/** @param {Card} card @returns {HTMLElement[]} */
const termFields = card => ownTerms.map(controlOf).map(control => drawField({
  ...control, help: undefined, example: control.choices ? control.example : "as below",
  choices: control.choices && [{ value: "", label: "As below" }, ...control.choices.map(({ value, label }) => ({ value: value || "1", label }))],
}, card.terms, `terms-${card.id}`, { card: card.id }));

/** Typed shares name their assets already. @param {Card} card @returns {HTMLElement[]} */
const modifierFields = card =>
  known.modifiers.filter(({ key }) => key !== "assets" || !hasShares(card) || card.options.assets)
  .map(control => optionField(card, control));

/** @param {Card} card @returns {HTMLElement} */
function cardHeader(card) {
  const title = capital(card.file ? titleOf({ ...card, name: "" }) : strategyOf(card)?.title ?? card.strategy);
  const own = [...Object.values(card.terms), ...known.modifiers.map(({ key }) => card.options[key])];
  const at = state.cards.indexOf(card);
  const rename = name => {
    card.name = name;
    edited();
  };
  const toggle = () => {
    card.open = !card.open;
    save();
    redraw();
  };
  const moveUp = () => reshape(() => {
    state.cards.splice(at - 1, 2, card, state.cards[at - 1]);
    return at > 1 ? `up-${card.id}` : `name-${card.id}`;
  });
  const duplicate = () => reshape(() =>
    firstInputOf(addCard(card.strategy, { ...structuredClone(card), name: card.name && `${card.name}, again` })));
  const remove = () => reshape(() => {
    removeCard(card);
    return "add-weights";
  });
  return el("header", {},
    textInput({
      id: `name-${card.id}`, value: card.name, placeholder: title, "aria-label": `Name of this portfolio: ${title}`,
      title: "Type to give it a name",
    }, rename),
    at > 0 && iconButton("up", "Move up", moveUp, { id: `up-${card.id}` }),
    !card.file && [
      iconButton("settings", "Terms of its own, leverage and more", toggle, {
        id: `open-${card.id}`, "aria-expanded": String(card.open), "data-marked": own.some(value => value?.length),
      }),
      iconButton("copy", "Duplicate", duplicate),
    ],
    iconButton("remove", "Remove this portfolio", remove));
}

/** @param {Card} card @returns {HTMLElement} */
function drawCard(card) {
  const { summary, source } = strategyOf(card) ?? {}, header = cardHeader(card);
  const about =
    card.file ? `The balances and payments in ${baseName(card.file)}.` : [summary, source && ` (${source})`];
  const hasOwn = [...Object.values(card.terms), ...Object.values(card.options)].some(value => value?.length);
  const attributes = { "aria-label": header.firstChild.placeholder, oninput: () => { state.untouched = false; } };
  return el("article.card.portfolio", attributes, header,
    hasShares(card) ? sharesEditor(card) : el("p.help", {}, about),
    el("div.parameters", {}, optionFields(card)),
    (card.open || hasOwn) && el("div.fields.own-terms", { hidden: !card.open }, termFields(card), modifierFields(card)),
    problemSlot({ card: card.id }, `problem-${card.id}`),
    readyCards().includes(card) && el("p.figures", { id: `figures-${card.id}` }));
}

/** @param {Card} card @returns {string} */
const firstInputOf = card =>
  !hasShares(card) ? `name-${card.id}` : card.rows.length ? `weight-${card.id}-0` : `asset-${card.id}`;

/** @param {string} name @returns {string} */
const addStrategy = name => firstInputOf(addCard(name, name === "glide" ? { options: { years: "30" } } : {}));

/** Makes a card of the best fixed portfolio that the report shows. @returns {string} */
function addBest() {
  const rows = scaled(known.answer.best.map(({ asset, weight }) => ({ asset, weight: (100 * weight).toFixed(8) }))); // which rounds them
  return firstInputOf(addCard("crp", { rows: rows.filter(row => Number(row.weight)) }));
}

/** Puts the report's figures on the cards, unless the cards have changed since. */
export function showFigures() {
  if (!["early", "shown", "fresh"].includes(document.body.dataset.report)) return;
  for (const card of readyCards()) {
    const row = known.answer.rows?.find(({ name }) => name === rowName(card));
    fill(byId(`figures-${card.id}`), row && [el("span", {}, el("strong", {}, row.return), " a year"), el("span", {}, "deepest fall ", el("strong", {}, row.drawdown))]);
  }
}

export function drawPortfolios() {
  const items = () => known.strategies.filter(({ name }) => !["crp", "bcrp", "best-fixed"].includes(name))
    .map(({ name, title, summary, hindsight }) => ({ value: name, label: capital(title), detail: summary + (hindsight ? ", in hindsight" : "") }));
  const withBest = event => {
    state.withBest = event.target.checked;
    changed();
  };
  fill(byId("portfolios"), state.cards.map(drawCard));
  showFigures();
  fill(byId("add-portfolio"),
    el("div.row", {},
      button("", [icon("add"), "Weights"], () => reshape(() => addStrategy("crp")), { id: "add-weights", "aria-label": "Add a portfolio of fixed weights" }),
      combobox({ id: "add-strategy", label: "Add a strategy", symbol: "add", items, nothing: "No such strategy.", onPick: name => reshape(() => addStrategy(name)) })),
    problemSlot({ key: "portfolio" }),
    el("div.switch", {},
      el("input", { type: "checkbox", id: "with-best", checked: state.withBest, onchange: withBest }), el("label", { for: "with-best" }, "Show the best fixed portfolio"),
      button("link", "Edit a copy", () => known.answer?.best && reshape(addBest), { id: "copy-best", title: "Start a portfolio from its weights" })));
}
