// The line that says what is going on, and its bar.

import { byId } from "./dom.js";

/** @param {string} task @param {number} done @param {number} total Zero if it is not known. */
export function setStatus(task, done = 0, total = 0) {
  const bar = byId("progress");
  if (byId("status").textContent !== task) byId("status").textContent = task;
  if (total) bar.value = done / total;
  else bar.removeAttribute("value");
}

/**
 * An early report has its figures, and lacks the slow charts. One that is shown has them too, and a fresh one also has its script.
 * @param {"busy"|"early"|"shown"|"fresh"|"stale"} condition
 */
export function setCondition(condition) {
  document.body.dataset.report = condition;
  byId("report").ariaBusy = String(condition === "busy");
}
