// From a change to its report: read the new files, find the assets, run. A newer change cancels all of it.

import { byId } from "./dom.js";
import { drawExport } from "./export.js";
import { drawFiles } from "./files.js";
import { expireOrders, failOrders, updateOrders } from "./orders.js";
import { fitToMarket, showFigures } from "./portfolios.js";
import { paintProblems, setProblems } from "./problems.js";
import { followDisk, isNarrowed, readPrices } from "./readings.js";
import { loadReport, previewReport } from "./report.js";
import { Failure, run } from "./server.js";
import { assetNames, marketRequest, marketWithFundsRequest, reportRequest } from "./spec.js";
import { known, redraw, saveAnswer, savedAnswer, state } from "./state.js";
import { setCondition, setStatus } from "./status.js";

/** How many milliseconds a preview and an error wait for the typing to go on. */
const previewDelay = 500, problemDelay = 500;

let running = new AbortController(), isPreview = false;
/** The requests that the market and the complete report on the screen answer. */
const answered = { market: "", report: "" };

/** @param {number} milliseconds @param {AbortSignal} signal @returns {Promise<void>} */
const pause = (milliseconds, signal) => new Promise(done => setTimeout(done, milliseconds)).then(() => signal.throwIfAborted());

/** @param {import("./server.js").RunEvent} event */
const showProgress = ({ progress }) => progress && setStatus(progress.task, progress.done, progress.total);

/** @param {AbortSignal} signal */
async function updateMarket(signal) {
  const spec = marketRequest(isNarrowed()), withFunds = marketWithFundsRequest(isNarrowed());
  const request = JSON.stringify(withFunds ?? spec);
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

/**
 * Shows an answer, and times it from the change, for those who measure.
 * @param {import("./server.js").Answer} answer @param {AbortSignal} signal @param {number} since
 */
async function show(answer, signal, since) {
  answered.report = "";
  isPreview = await previewReport(answer.id, signal);
  if (!isPreview) await loadReport(answer.id, signal);
  known.answer = answer;
  saveAnswer();
  setProblems("report");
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
  await loadReport(known.answer.id, signal);
  isPreview = false;
}

/**
 * Gives a problem its card. A run does not know of an asset that has no prices in its dates, so that is said here.
 * @param {import("./server.js").Problem} problem @param {import("./state.js").Card[]} cards @param {AbortSignal} signal
 */
async function complete(problem, cards, signal) {
  const card = cards[problem.portfolio - 1], { from, to, benchmark } = state.values;
  const named =
    card ? [...card.rows.map(row => row.asset), card.options.assets ?? [], card.options.safe].flat() : [benchmark];
  const quoted = named.filter(asset => assetNames().includes(asset) && problem.message.includes(`"${asset}"`));
  problem.card = card?.id;
  if (!quoted.length || !from && !to) return;
  const { market } = await run(marketWithFundsRequest(true) ?? marketRequest(true), signal);
  const absent = quoted.find(asset => !market.assets.includes(asset));
  if (absent) problem.message = `${absent} has no prices between “From” and “To”. Choose other dates, or leave it out.`;
}

/** @param {AbortSignal} signal @param {number} since */
async function updateReport(signal, since) {
  const { request: spec, cards } = reportRequest(), request = JSON.stringify(spec);
  if (request === answered.report) {
    setProblems("report");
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
  const answer = await run(spec, signal, onEvent).catch(async error => {
    if (error.problem) await complete(error.problem, cards, signal);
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
  if (error.problem?.changed && await followDisk()) {
    redraw();
    return update();
  }
  if (document.activeElement?.type === "text") await pause(problemDelay, signal);
  const lastGood = !known.answer && savedAnswer();
  if (lastGood) await loadReport(lastGood.id, signal);
  known.answer ||= lastGood || null;
  const problem = error.problem ?? { message: `The page failed: ${error.message}` };
  setProblems("report", problem);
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
    if (await readPrices(signal)) {
      drawFiles();
      paintProblems();
    }
    await updateMarket(signal);
    if (state.view === "orders") await updateOrders(signal);
    await updateReport(signal, since);
    await finishPreview(signal);
    setCondition("fresh");
  } catch (error) {
    if (!signal.aborted) await fail(error, signal).catch(() => { /* a newer change came */ });
  }
}
