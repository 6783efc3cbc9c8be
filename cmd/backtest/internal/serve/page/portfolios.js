// The portfolios: a card each, of fixed weights or of a strategy with its options.

import { combobox } from "./combobox.js";
import { button, byId, capital, el, fill, icon, iconButton, textInput } from "./dom.js";
import { drawField } from "./fields.js";
import { problemSlot } from "./problems.js";
import { addCard, assetNames, cardReference, controlOf, ownTerms, pricesInUse, readyCards, rowName, strategyOf } from "./spec.js";
import { changed, known, redraw, save, state } from "./state.js";
import { isCash, isWhole, resolve, scaled } from "./weights.js";

/** @typedef {import("./state.js").Card} Card */

/** The most assets that a first portfolio lists. */
const fewAssets = 6;
const colours = 8;

/** @param {string[]} assets @returns {import("./state.js").Row[]} */
const equalRows = assets => assets.map(asset => ({ asset, weight: "" }));

/** @param {string} asset @returns {boolean} */
const isInMarket = asset => assetNames().some(name => name.toLowerCase() === asset.toLowerCase());

/** An asset has one colour on all cards. @param {string} asset @returns {string} */
const colourOf = asset => `colour-${[...new Set(state.cards.flatMap(card => card.rows.map(row => row.asset)))].indexOf(asset) % colours}`;

/** Fits the cards to new files. Fixed weights of which no asset is left start again. */
export function fitToMarket() {
  const { assets } = known.market, files = JSON.stringify(pricesInUse()), isSample = !pricesInUse().length;
  const isSixtyForty = isSample && isInMarket("SynthTech") && isInMarket("SynthBond");
  const firstRows = () => isSixtyForty ? [{ asset: "SynthTech", weight: "60" }, { asset: "SynthBond", weight: "" }] : equalRows(assets.length <= fewAssets ? assets : assets.slice(0, 2));
  if (state.untouched) {
    state.cards = [];
    if (isSixtyForty || assets.length <= fewAssets) addCard("crp", { rows: firstRows() });
    else ["bsm", "ucrp"].forEach(name => addCard(name));
  } else if (state.fittedTo === "[]" && !isSample) {
    for (const card of state.cards.filter(({ rows }) => rows.length && !rows.some(row => isInMarket(row.asset)))) card.rows = firstRows();
  }
  state.fittedTo = files;
  save();
}

function edited() {
  state.untouched = false;
  changed();
}

/** Makes a change that adds or removes fields, and then moves the focus. @param {() => string} change Returns the id to focus on. */
function reshape(change) {
  const focusId = change();
  edited();
  redraw();
  byId(focusId)?.focus();
}

/** @param {Card} card @param {string} asset @returns {string} */
function addRow(card, asset) {
  return `weight-${card.id}-${card.rows.push({ asset, weight: "" }) - 1}`;
}

/** @param {Card} card @returns {import("./dom.js").Child} */
function weightsEditor(card) {
  const searchId = `asset-${card.id}`, bar = el("div.allocation", { "aria-hidden": "true" }), total = el("output.total", { "aria-label": "Sum of the weights" });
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
  const inputs = card.rows.map((row, k) => textInput({
    id: `weight-${card.id}-${k}`, value: row.weight, "aria-label": `Weight of ${row.asset}, in percent`, "aria-describedby": `problem-${card.id}`,
    title: "Left empty, it takes a share of what remains", onfocus: event => event.target.select(), onkeydown: event => step(event, k),
  }, typed => setWeight(row, typed)));

  /** @param {import("./state.js").Row} row @param {string} typed */
  function setWeight(row, typed) {
    row.weight = typed;
    refresh();
    edited();
  }

  /** The arrows move a weight by 1, or with Shift by 10. Enter goes on to the next box. @param {KeyboardEvent} event @param {number} k */
  function step(event, k) {
    const by = { ArrowUp: 1, ArrowDown: -1 }[event.key] * (event.shiftKey ? 10 : 1), next = Math.round(resolve(card.rows).weights[k]) + by;
    if (event.key === "Enter") (inputs[k + 1] ?? byId(searchId)).focus();
    if (isNaN(next)) return;
    event.preventDefault();
    inputs[k].value = next;
    setWeight(card.rows[k], inputs[k].value);
  }

  function refresh() {
    const { weights, total: sum } = resolve(card.rows), isOff = card.rows.length > 0 && !isWhole(sum);
    inputs.forEach((input, k) => { input.placeholder = isNaN(weights[k]) ? "" : weights[k]; });
    total.value = !card.rows.length ? "" : isNaN(sum) ? "?" : `${sum}%`;
    total.classList.toggle("off", isOff);
    remedies.hidden = !(isOff && sum > 0);
    toCash.textContent = sum > 100 ? "Borrow the excess" : "Keep the rest in cash";
    bar.replaceChildren(...weights.map((weight, k) => {
      const part = el(`span.${colourOf(card.rows[k].asset)}`, { hidden: !(weight > 0) });
      part.style.width = `${weight || 0}%`;
      return part;
    }));
  }

  const items = () => [...assetNames(), ...isInMarket("cash") ? [] : ["cash"]]
    .filter(asset => !card.rows.some(row => row.asset === asset)).map(asset => ({ value: asset, label: asset }));
  refresh();
  return [
    card.rows.length > 0 && bar,
    el("ul.weights", {}, card.rows.map((row, k) => el("li", {},
      el(`span.dot.${colourOf(row.asset)}`), el("label", { for: inputs[k].id, title: row.asset }, row.asset),
      el("div.with-unit", {}, inputs[k], el("span", { "aria-hidden": "true" }, "%")),
      iconButton("remove", `Remove ${row.asset}`, () => reshape(() => {
        card.rows.splice(k, 1);
        return searchId;
      }))))),
    el("div.last-row", {}, combobox({ id: searchId, label: "Add an asset", items, nothing: "No such asset in your files.", onPick: asset => reshape(() => addRow(card, asset)) }), total),
    remedies,
  ];
}

/** @param {Card} card @returns {HTMLElement[]} */
function optionFields(card) {
  const listed = (strategyOf(card)?.options ?? []).filter(option => option.default !== "");
  const unknown = Object.keys(card.options).filter(name => name !== "leverage" && !listed.some(option => option.name === name)).map(name => ({ name, meaning: "" }));
  return [...listed, ...unknown].map(option =>
    drawField({ key: option.name, kind: "text", label: capital(option.name), example: option.default, help: capital(option.meaning), wide: option.name === "of" }, card.options, `option-${card.id}`));
}

/** @param {Card} card @returns {HTMLElement[]} */
const termFields = card => ownTerms.map(controlOf).map(control => drawField({
  ...control, help: undefined, example: control.choices ? control.example : "as below",
  choices: control.choices && [{ value: "", label: "As below" }, ...control.choices.map(({ value, label }) => ({ value: value || "1", label }))],
}, card.terms, `terms-${card.id}`));

/** @param {Card} card @returns {HTMLElement} */
const leverageField = card =>
  drawField({ key: "leverage", kind: "text", label: "Leverage", example: "1", help: "Multiplies its weights, and borrows the excess.", wide: true }, card.options, `option-${card.id}`);

/** @param {Card} card @returns {HTMLElement} */
function drawCard(card) {
  const strategy = strategyOf(card), title = capital(strategy?.title ?? card.strategy), isWeights = card.strategy === "crp";
  const hasOwnTerms = [...Object.values(card.terms), card.options.leverage].some(Boolean);
  const toggle = () => {
    card.open = !card.open;
    save();
    redraw();
  };
  const duplicate = () => reshape(() => firstInputOf(addCard(card.strategy, { ...structuredClone(card), name: card.name && `${card.name}, again` })));
  const remove = () => reshape(() => {
    state.cards = state.cards.filter(other => other !== card);
    if (state.values.benchmark === cardReference(card)) delete state.values.benchmark;
    return "add-weights";
  });
  return el("article.card.portfolio", { "aria-label": title, oninput: () => { state.untouched = false; } },
    el("header", {},
      textInput({ id: `name-${card.id}`, value: card.name, placeholder: title, "aria-label": `Name of this portfolio: ${title}`, title: "Type to give it a name" }, name => {
        card.name = name;
        edited();
      }),
      iconButton("settings", "Terms of its own, and leverage", toggle, { id: `open-${card.id}`, "aria-expanded": String(card.open), "data-marked": hasOwnTerms }),
      iconButton("copy", "Duplicate", duplicate), iconButton("remove", "Remove this portfolio", remove)),
    isWeights ? weightsEditor(card) : el("p.help", {}, strategy?.summary, strategy?.source && ` (${strategy.source})`),
    !isWeights && el("div.parameters", {}, optionFields(card)),
    card.open && el("div.fields.own-terms", {}, termFields(card), leverageField(card)),
    problemSlot("card", card.id), readyCards().includes(card) && el("p.figures", { id: `figures-${card.id}` }));
}

/** @param {Card} card @returns {string} */
const firstInputOf = card => card.strategy !== "crp" ? `name-${card.id}` : card.rows.length ? `weight-${card.id}-0` : `asset-${card.id}`;

/** @param {string} name @returns {string} */
function addStrategy(name) {
  const card = addCard(name);
  if (strategyOf(card).needsCash) state.values.cash = true;
  return firstInputOf(card);
}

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
    problemSlot("key", "portfolio"),
    el("div.switch", {},
      el("input", { type: "checkbox", id: "with-best", checked: state.withBest, onchange: withBest }), el("label", { for: "with-best" }, "Show the best fixed portfolio"),
      button("link", "Edit a copy", () => known.answer?.best && reshape(addBest), { id: "copy-best", title: "Start a portfolio from its weights" })));
}
