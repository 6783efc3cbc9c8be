// The orders that take the user's holdings to a portfolio. The sentences and tables are those of backtest next.

import { button, byId, capital, el, fill, menu, renewMenu, table } from "./dom.js";
import { chooseFiles } from "./drop.js";
import { copyable, download } from "./export.js";
import { drawSection } from "./fields.js";
import { labelled, setProblem } from "./problems.js";
import { Failure, run } from "./server.js";
import { ordersSpec, readyCards, titleOf } from "./spec.js";
import { changed, known, state } from "./state.js";

/** @returns {import("./state.js").Card|undefined} */
const chosenCard = () => readyCards().find(card => card.id === state.ordersCard) ?? readyCards()[0];

/** @returns {HTMLElement} */
function portfolioMenu() {
  const choices = readyCards().map(card => ({ value: String(card.id), label: capital(titleOf(card)) }));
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

/** @param {import("./server.js").Answer} answer */
function drawTicket({ blocks, warnings = [], folder, command, toml, needsTOML }) {
  const card = (title, some) => el("article.card", {}, el("h3", {}, title), some.map(block => block.table ? table(block.table) : el("p", {}, block.text)));
  // The command prints the orders last, after the sentence that says why. Here they come first.
  const start = folder ? blocks.findLastIndex(block => block.table) - 1 : 0, body = card(folder ? "Your orders" : "The coming weights", blocks.slice(start));
  for (const cell of body.querySelectorAll("td")) {
    if (["buy", "sell"].includes(cell.textContent)) cell.replaceChildren(el(`span.side.${cell.textContent}`, {}, cell.textContent));
  }
  const isPast = state.values.to?.trim() && el("p.warning", {}, "“To” is set, so this is as of that date. Empty it to use your latest prices.");
  fill(byId("ticket"), !folder && invitation(), isPast, warnings.map(warning => el("p.warning", {}, warning)), body, folder && card("What they rest on", blocks.slice(0, start)),
    folder && el("article.card", {}, copyable("orders-command", "The command", command, download(folder, "orders.csv", "Orders as CSV")), needsTOML && copyable("orders-toml", "The settings", toml, download(folder, "backtest.toml", "TOML"))));
}

/** Orders that are out of date could cost money, so an error takes their place. @param {AbortSignal} signal */
export async function updateOrders(signal) {
  const ticket = byId("ticket"), card = chosenCard();
  renewMenu(byId("orders-card"), portfolioMenu());
  try {
    if (!card) throw new Failure({ message: "Add a portfolio first." });
    drawTicket(await run(ordersSpec(card), signal));
    setProblem("orders", null);
  } catch (error) {
    signal.throwIfAborted();
    failOrders(error.problem ?? { message: error.message });
  }
  ticket.ariaBusy = "false";
}

/** @param {import("./server.js").Problem} problem */
export function failOrders(problem) {
  setProblem("orders", problem);
  fill(byId("ticket"), el("article.card", {}, el("h3", {}, "No orders yet"), el("p.problem", {}, labelled(problem))));
  byId("ticket").ariaBusy = "false";
}

/** Hides the orders until they have been worked out again. */
export function expireOrders() {
  byId("ticket").ariaBusy = "true";
  if (state.view === "orders") return;
  byId("ticket").replaceChildren();
  setProblem("orders", null);
}
