// From a change to its report: read the new files, find the assets, run. A newer change cancels all of it.

import { byId } from "./dom.js";
import { drawExport } from "./export.js";
import { drawFiles, readPrices } from "./files.js";
import { expireOrders, failOrders, updateOrders } from "./orders.js";
import { fitToMarket, showFigures } from "./portfolios.js";
import { paintProblems, setProblem } from "./problems.js";
import { loadReport, previewReport } from "./report.js";
import { fileIn } from "./roles.js";
import { Failure, run } from "./server.js";
import { marketSpec, marketWithFundsSpec, reportSpec } from "./spec.js";
import { known, redraw, saveAnswer, savedAnswer, state } from "./state.js";
import { setCondition, setStatus } from "./status.js";

/** How many milliseconds a preview and an error wait for the typing to go on. */
const previewDelay = 500, problemDelay = 500;

let running = new AbortController(), isPreview = false;
/** The requests that the market and the complete report on the screen answer. */
const answered = { market: "", report: "" };

/** A Spec as text, which differs if a file was dropped again. @param {import("./server.js").Spec} spec @returns {string} */
function identity(spec) {
  const dropped = Object.values(spec).flat().filter(value => typeof value === "string").map(value => fileIn(value)?.version);
  return JSON.stringify([spec, dropped]);
}

/** @param {number} milliseconds @param {AbortSignal} signal @returns {Promise<void>} */
const pause = (milliseconds, signal) => new Promise(done => setTimeout(done, milliseconds)).then(() => signal.throwIfAborted());

/** @param {import("./server.js").RunEvent} event */
const showProgress = ({ progress }) => progress && setStatus(progress.task, progress.done, progress.total);

/** @param {AbortSignal} signal */
async function updateMarket(signal) {
  const spec = marketSpec(), withFunds = marketWithFundsSpec(), request = identity(withFunds ?? spec);
  if (request === answered.market && state.fittedTo === JSON.stringify(spec.files)) return;
  known.inspection = await run(spec, signal, showProgress);
  // What is wrong with the funds is for the report to say, since it may be right on its own dates.
  const lengthened = withFunds && await run(withFunds, signal, showProgress).catch(() => signal.throwIfAborted());
  known.market = (lengthened ?? known.inspection).market;
  if (!spec.assets || !known.allAssets.length) known.allAssets = known.market.assets;
  answered.market = request;
  fitToMarket();
  redraw();
}

/** Shows an answer, and times it from the change, for those who measure. @param {import("./server.js").Answer} answer @param {AbortSignal} signal @param {number} since */
async function show(answer, signal, since) {
  answered.report = "";
  isPreview = await previewReport(answer.folder, signal);
  if (!isPreview) await loadReport(answer.folder, signal);
  known.answer = answer;
  saveAnswer();
  setProblem("report", null);
  setCondition(answer.complete ? "shown" : "early");
  setStatus(answer.complete ? "" : "Drawing the last charts");
  showFigures();
  drawExport();
  requestAnimationFrame(() => setTimeout(() => performance.measure(answer.complete ? "report" : "figures", { start: since })));
}

/** Gives a preview its script, once the user pauses. @param {AbortSignal} signal */
async function finishPreview(signal) {
  if (!isPreview) return;
  await pause(previewDelay, signal);
  await loadReport(known.answer.folder, signal);
  isPreview = false;
}

/** @param {AbortSignal} signal @param {number} since */
async function updateReport(signal, since) {
  const { spec, cards } = reportSpec(), request = identity(spec);
  if (request === answered.report) {
    setProblem("report", null);
    setCondition("shown");
    setStatus("");
    showFigures();
    return;
  }
  let slowWarning = "";
  const onEvent = async ({ answer, warning, progress }) => {
    slowWarning = warning ?? slowWarning;
    if (answer) await show(answer, signal, since);
    else setStatus(slowWarning || progress.task, progress?.done, progress?.total);
  };
  const readingsBefore = JSON.stringify(known.answer?.readings);
  const answer = await run(spec, signal, onEvent).catch(error => {
    if (error.problem?.portfolio) error.problem.card = cards[error.problem.portfolio - 1]?.id;
    throw error;
  });
  await show(answer, signal, since);
  answered.report = request;
  if (JSON.stringify(answer.readings) === readingsBefore) return;
  drawFiles();
  paintProblems();
}

/** @param {Error} error @param {AbortSignal} signal */
async function fail(error, signal) {
  if (!(error instanceof Failure)) reportError(error);
  if (document.activeElement?.type === "text") await pause(problemDelay, signal);
  const lastGood = !known.answer && savedAnswer();
  if (lastGood) await loadReport(lastGood.folder, signal);
  known.answer ||= lastGood || null;
  const problem = error.problem ?? { message: `The page failed: ${error.message}` };
  setProblem("report", problem);
  setCondition("stale");
  setStatus("");
  drawExport();
  if (byId("ticket").ariaBusy === "true") failOrders(problem);
  await finishPreview(signal);
}

export async function update() {
  running.abort();
  const { signal } = running = new AbortController(), since = performance.now();
  setCondition("busy");
  expireOrders();
  try {
    await pause(0, signal); // the fields are drawn first
    await readPrices(signal);
    await updateMarket(signal);
    if (state.view === "orders") await updateOrders(signal);
    await updateReport(signal, since);
    await finishPreview(signal);
    setCondition("fresh");
  } catch (error) {
    if (!signal.aborted) await fail(error, signal).catch(() => { /* a newer change came */ });
  }
}
