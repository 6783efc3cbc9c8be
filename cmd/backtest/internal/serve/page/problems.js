// Errors, each beside what caused it, and the notice that the report is out of date.

import { byId, el } from "./dom.js";
import { controlOf } from "./spec.js";

/** @typedef {import("./server.js").Problem} Problem */

/** The problem of each kind of request. @type {{report: Problem|null, orders: Problem|null}} */
const current = { report: null, orders: null };

/** The place for an error. @param {"key"|"card"|"file"} kind @param {string|number} name @returns {HTMLElement} */
export const problemSlot = (kind, name) => el("p.problem", { "data-slot": `${kind} ${name}`, id: kind === "file" ? undefined : `problem-${name}`, hidden: true });

/** @param {Problem|null} problem @returns {HTMLElement[]} */
function slotsOf(problem) {
  const names = ["key", "card", "file"].map(kind => `${kind} ${problem?.[kind]}`);
  return [...document.querySelectorAll("[data-slot]")].filter(slot => names.includes(slot.dataset.slot));
}

/** @param {HTMLElement} slot @returns {HTMLElement|null} */
const inputOf = slot => slot.parentElement.querySelector("input, select") ?? slot.parentElement.querySelector("button");

/** A problem's message, after the label of its field. @param {Problem} problem @returns {string} */
export function labelled({ key, file, message }) {
  const label = !file && controlOf(key)?.label;
  return label && !message.includes(label) ? `${label}: ${message}` : message;
}

/** Puts the problems on the page. It is called again after the fields are drawn. */
export function paintProblems() {
  document.querySelectorAll("[data-slot]").forEach(slot => { slot.hidden = true; });
  document.querySelectorAll("[aria-invalid]").forEach(input => input.removeAttribute("aria-invalid"));
  for (const problem of Object.values(current)) {
    for (const slot of slotsOf(problem)) {
      slot.textContent = problem.message;
      slot.hidden = false;
      if (slot.parentElement.matches(".field")) inputOf(slot)?.setAttribute("aria-invalid", "true");
      slot.closest("details")?.setAttribute("open", "");
    }
  }
  const notice = byId("stale"), hasReport = document.querySelector("#report iframe");
  notice.hidden = !current.report;
  if (!current.report) return;
  notice.firstChild.replaceChildren(el("strong", {}, hasReport ? "The report is out of date. " : "There is no report yet. "), labelled(current.report));
  notice.lastChild.hidden = !slotsOf(current.report).length;
}

/** @param {"report"|"orders"} request @param {Problem|null} problem */
export function setProblem(request, problem) {
  if (current[request] === problem) return;
  current[request] = problem;
  paintProblems();
}

/** Goes to the field at fault. @param {(view: string) => void} showView */
export function revealProblem(showView) {
  const [slot] = slotsOf(current.report);
  showView(slot.closest("#setup, #files, #orders").id);
  slot.closest("details")?.setAttribute("open", "");
  slot.scrollIntoView({ block: "center" });
  inputOf(slot)?.focus({ preventScroll: true });
}
