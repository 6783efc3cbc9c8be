// Errors, each in one place beside what caused it, and the notice that the report is out of date.

import { byId, el, fill } from "./dom.js";
import { controlOf } from "./state.js";

/** @typedef {import("./server.js").Problem} Problem */

/** The problems of each kind of request. @type {Record<"report"|"orders"|"export"|"files", Problem[]>} */
const current = { report: [], orders: [], export: [], files: [] };

/** @param {{card?: number, file?: string, key?: string}} place @returns {string} */
const nameOf = ({ card, file, key }) => JSON.stringify([card, file, key]);

/**
 * The place for an error.
 * @param {{card?: number, file?: string, key?: string}} place @param {string} [id] @returns {HTMLElement}
 */
export const problemSlot = (place, id) => el("div.problem", { "data-slot": nameOf(place), id, hidden: true });

/**
 * Its field's slot, or else that of its card or its file. A file has one in each list.
 * @param {Problem} problem @returns {HTMLElement[]}
 */
function slotsOf(problem) {
  const named = name => [...document.querySelectorAll(`[data-slot="${CSS.escape(name)}"]`)];
  const ofField = named(nameOf(problem));
  return ofField.length ? ofField : named(nameOf({ ...problem, key: undefined }));
}

/** @param {HTMLElement} slot @returns {boolean} */
const isInView = slot => slot.checkVisibility({ visibilityProperty: true });

/** @param {HTMLElement} slot @returns {HTMLElement|null} */
const inputOf = slot => slot.parentElement.querySelector("input, select") ?? slot.parentElement.querySelector("button");

/** @param {Problem} problem @returns {string|undefined} */
const subjectOf = ({ key, file, card }) => file?.split(/[/\\]/).at(-1) ?? (card ? undefined : controlOf(key)?.label);

/** A problem's message, after the name of its field or its file. @param {Problem} problem @returns {string} */
export function labelled(problem) {
  const subject = subjectOf(problem);
  return subject && !problem.message.includes(subject) ? `${subject}: ${problem.message}` : problem.message;
}

/** Puts a problem in its slot, and returns whether it is in view there. @param {Problem} problem @returns {boolean} */
function paint(problem) {
  const slots = slotsOf(problem);
  for (const slot of slots) {
    fill(slot, problem.message, problem.excerpt && el("pre", { "data-line": problem.line }, problem.excerpt));
    slot.hidden = false;
    if (slot.parentElement.matches(".field")) inputOf(slot)?.setAttribute("aria-invalid", "true");
    slot.closest("details")?.setAttribute("open", "");
    slot.closest(".own-terms")?.removeAttribute("hidden");
  }
  return slots.some(isInView);
}

/** Paints a problem, and returns what to say of it elsewhere. @param {Problem} problem @returns {string} */
function mention(problem) {
  if (!paint(problem)) return labelled(problem);
  return subjectOf(problem) ? `See the error beside “${subjectOf(problem)}”.` : "See the error in your portfolios.";
}

/** Puts the problems on the page. It is called again after the fields are drawn. */
export function paintProblems() {
  document.querySelectorAll("[data-slot]").forEach(slot => { slot.hidden = true; });
  document.querySelectorAll("[aria-invalid]").forEach(input => input.removeAttribute("aria-invalid"));
  const [report] = current.report, notice = byId("stale");
  for (const request of ["orders", "export"]) {
    const [problem] = current[request], line = byId(`${request}-problem`);
    const isOfReport = request === "orders" && problem?.message === report?.message;
    if (line) line.textContent = problem && !isOfReport ? mention(problem) : "";
  }
  notice.hidden = !report;
  if (report) {
    const heading =
      document.querySelector("#report iframe") ? "The report is out of date. " : "There is no report yet. ";
    notice.firstChild.replaceChildren(el("strong", {}, heading), mention(report));
    notice.lastChild.hidden = !slotsOf(report).length;
  }
  current.files.forEach(paint);
}

/** @param {keyof current} request @param {...Problem} problems */
export function setProblems(request, ...problems) {
  if (!problems.length && !current[request].length) return;
  current[request] = problems;
  paintProblems();
}

/** Goes to the field at fault. @param {(view: string) => void} showView */
export function revealProblem(showView) {
  const slots = slotsOf(current.report[0]), slot = slots.find(isInView) ?? slots.at(-1);
  showView(slot.closest("#setup, #files, #orders").id);
  slot.closest("details")?.setAttribute("open", "");
  slot.scrollIntoView({ block: "center" });
  inputOf(slot)?.focus({ preventScroll: true });
  paintProblems();
}
