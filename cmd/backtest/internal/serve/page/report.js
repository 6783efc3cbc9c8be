// The report, which is the command's own page in a frame.
//
// A new frame takes a browser long to make. So a new report is first put into the old frame, without its script, which
// it does not need to be read. Once the user pauses, it is loaded in a frame of its own, which takes the place of the old.

import { byId, capital, el } from "./dom.js";
import { acceptDrops } from "./drop.js";
import { page, reportAddress } from "./server.js";
import { save, state } from "./state.js";

/** @returns {HTMLIFrameElement|null} */
const shownFrame = () => document.querySelector("#report iframe:not(.loading)");

/** A link within the report scrolls, and adds nothing to the history. @param {MouseEvent} event */
function scrollToLink(event) {
  const link = event.target.closest("a[href^='#']");
  if (!link) return;
  event.preventDefault();
  link.ownerDocument.getElementById(link.hash.slice(1))?.scrollIntoView();
}

/** The charts of the report on the screen. @returns {import("./dom.js").Choice[]} */
export const chartChoices = () => [...shownFrame()?.contentDocument.querySelectorAll("[id^=chart-]") ?? []]
  .map(figure => figure.id.slice("chart-".length))
  .map(name => ({ value: name, label: capital(name.replaceAll("-", " ").replace("sharpe", "Sharpe")) }));

/**
 * Gives a report the zoom, the lines and the row that the user chose, and keeps any new choice.
 * @param {HTMLIFrameElement} frame
 */
function followView({ contentWindow, contentDocument }) {
  const keep = view => {
    state.reportView = structuredClone(view);
    save();
  };
  if (state.reportView) keep(contentWindow.showView(structuredClone(state.reportView)));
  contentDocument.addEventListener("viewchange", ({ detail }) => keep(detail));
}

/** On a phone, the report's first sentences stand beneath the fields. @param {Document} report */
function summarise(report) {
  byId("summary").firstChild.textContent = report.querySelector(".answer")?.textContent ?? "";
}

/** @param {Element} card @returns {number} */
function contentHeight(card) {
  const { paddingTop, paddingBottom } = getComputedStyle(card);
  return card.clientHeight - parseFloat(paddingTop) - parseFloat(paddingBottom);
}

/**
 * Shows a report in the frame that is there. It returns false if there is none, or if the user has chosen a view, which
 * needs the script. Its cards take the heights of the old ones, so that only those in view have to be laid out.
 * @param {string} id @param {AbortSignal} signal @returns {Promise<boolean>}
 */
export async function previewReport(id, signal) {
  const report = shownFrame()?.contentDocument;
  if (!report || state.reportView) return false;
  const markup = await page(id, signal), { scrollY } = report.defaultView;
  signal.throwIfAborted();
  const heights = [...report.querySelectorAll(".card")].map(contentHeight);
  report.body.innerHTML = markup.slice(markup.indexOf("<body>") + "<body>".length, markup.indexOf("<script"));
  const cards = report.querySelectorAll(".card");
  if (cards.length === heights.length || scrollY === 0) {
    cards.forEach((card, k) => card.closest(".hero") || Object.assign(card.style, { contentVisibility: "auto", containIntrinsicHeight: `${heights[k] ?? 400}px` }));
  }
  if (scrollY) report.defaultView.scrollTo(0, scrollY);
  summarise(report);
  return true;
}

/**
 * Loads a report behind the old one, and shows it at the same scroll. If the server has it no more, the old stays.
 * @param {string} id @param {AbortSignal} signal @returns {Promise<void>}
 */
export async function loadReport(id, signal) {
  const pane = byId("report"), frame = el("iframe.loading", { title: "Report", src: reportAddress(id) });
  await new Promise(done => {
    frame.onload = done;
    signal.addEventListener("abort", done);
    pane.append(frame);
  });
  const report = frame.contentDocument, old = shownFrame(), isGone = !report?.querySelector("main");
  if (signal.aborted || isGone) frame.remove();
  signal.throwIfAborted();
  if (isGone) return;

  const scroll = old?.contentWindow.scrollY, hadFocus = old && document.activeElement === old;
  frame.classList.remove("loading");
  followView(frame);
  [...pane.children].filter(child => child !== frame).forEach(child => child.remove());
  if (scroll) frame.contentWindow.scrollTo(0, scroll);
  if (hadFocus) frame.focus();
  report.addEventListener("click", scrollToLink);
  acceptDrops(report);
  summarise(report);
}
