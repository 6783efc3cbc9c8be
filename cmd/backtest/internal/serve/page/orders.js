// The orders that take the user's holdings to a portfolio. The sentences and tables are those of backtest next.

import { readyCards, titleOf } from "./cards.js";
import { button, byId, capital, el, fill, menu, renewMenu, table } from "./dom.js";
import { chooseFiles } from "./drop.js";
import { copyable, download, settingsFile } from "./export.js";
import { drawSection } from "./fields.js";
import { listOf } from "./notices.js";
import { setProblems } from "./problems.js";
import { baseName } from "./roles.js";
import { Failure, recipe, resultFile, run } from "./server.js";
import { ordersRequest } from "./spec.js";
import { changed, known, state } from "./state.js";

/** An account has no weights to follow. @returns {import("./state.js").Card[]} */
const cardsToFollow = () => readyCards().filter(card => !card.file);

/** @returns {import("./state.js").Card|undefined} */
const chosenCard = () => cardsToFollow().find(card => card.id === state.ordersCard) ?? cardsToFollow()[0];

/** @returns {HTMLElement} */
function portfolioMenu() {
  const choices = cardsToFollow().map(card => ({ value: String(card.id), label: capital(titleOf(card)) }));
  return menu({ id: "orders-card" }, choices, String(chosenCard()?.id), id => {
    state.ordersCard = Number(id);
    changed();
  });
}

export function drawOrderFields() {
  const sections = known.sections.filter(section => section.place === "orders").map(drawSection);
  sections[0].querySelector(".fields").prepend(el("div.field.wide", {}, el("label", { for: "orders-card" }, "Portfolio to follow"), portfolioMenu()));
  fill(byId("order-fields"), sections);
}

/** @returns {HTMLElement} */
const invitation = () => el("article.card.invitation", {},
  el("h3", {}, "Add what you own, and get your orders"),
  el("p", {}, "Drop your broker's export of positions on this page, or a file such as this:"),
  el("pre", {}, `asset,value\n${known.market?.assets[0] ?? "SPY"},6000\ncash,4000`),
  button("primary", "Choose a file of holdings…", () => chooseFiles("holdings"), { id: "choose-holdings" }));

/** What the orders should not be read without. @returns {string[]} */
function cautions() {
  const accounts = (state.values.holdings ?? []).map(baseName);
  return [
    accounts.length > 1 &&
      `The holdings of ${listOf(accounts)} are added up, and the orders are for them as one account.`,
    state.values.to?.trim() && "“To” is set, so this is as of that date. Empty it to use your latest prices.",
  ].filter(Boolean);
}

/** @returns {HTMLElement} */
const problemLine = () => el("p.problem", { id: "orders-problem" });

/** @param {import("./server.js").Spec} request @param {import("./server.js").Recipe} recipe @returns {HTMLElement} */
const takeAway = (request, { command, toml, needsTOML }) => el("article.card", {},
  copyable("orders-command", "The command", command, download({
    label: "Orders as CSV", saveAs: "orders.csv", place: "orders", content: () => resultFile(request, "orders.csv"),
  })),
  problemLine(), needsTOML && settingsFile("orders-toml", toml, "orders"));

/** @param {import("./server.js").Answer} answer @param {import("./server.js").Recipe} recipe */
function drawTicket({ blocks, warnings = [], hasOrders, request }, recipe) {
  const card = (title, some) => el("article.card", {}, el("h3", {}, title),
    some.map(block => block.table ? table(block.table) : el("p", {}, block.text)));
  // The command prints the orders last, after the sentence that says why. Here they come first.
  const start = hasOrders ? blocks.findLastIndex(block => block.table) - 1 : 0;
  const body = card(hasOrders ? "Your orders" : "The coming weights", blocks.slice(start));
  for (const cell of body.querySelectorAll("td")) {
    if (["buy", "sell"].includes(cell.textContent)) cell.replaceChildren(el(`span.side.${cell.textContent}`, {}, cell.textContent));
  }
  fill(byId("ticket"), !hasOrders && invitation(),
    [...cautions(), ...warnings].map(warning => el("p.warning", {}, warning)), body,
    hasOrders && [card("What they rest on", blocks.slice(0, start)), takeAway(request, recipe)]);
}

/** Orders that are out of date could cost money, so an error takes their place. @param {AbortSignal} signal */
export async function updateOrders(signal) {
  const card = chosenCard();
  renewMenu(byId("orders-card"), portfolioMenu());
  try {
    if (!card) throw new Failure({ message: "Add a portfolio first." });
    const request = ordersRequest(card);
    drawTicket(...await Promise.all([run(request, signal), recipe(request, signal)]));
    setProblems("orders");
  } catch (error) {
    signal.throwIfAborted();
    if (error.problem?.changed) throw error;
    failOrders({ ...error.problem ?? { message: error.message }, ...error.problem?.portfolio && { card: card.id } });
  }
  byId("ticket").ariaBusy = "false";
}

/** @param {import("./server.js").Problem} problem */
export function failOrders(problem) {
  fill(byId("ticket"), el("article.card", {}, el("h3", {}, "No orders yet"), problemLine()));
  setProblems("orders", problem);
  byId("ticket").ariaBusy = "false";
}

/** Hides the orders until they have been worked out again. */
export function expireOrders() {
  byId("ticket").ariaBusy = "true";
  if (state.view === "orders") return;
  byId("ticket").replaceChildren();
  setProblems("orders");
}
