// The report, which is the command's own page in a frame. A new one loads behind the old, and takes its place at the same scroll.

import { byId, el } from "./dom.js";
import { acceptDrops } from "./drop.js";

/** A link within the report scrolls, and adds nothing to the history. @param {MouseEvent} event */
function scrollToLink(event) {
  const link = event.target.closest("a[href^='#']");
  if (!link) return;
  event.preventDefault();
  link.ownerDocument.getElementById(link.hash.slice(1))?.scrollIntoView();
}

/** @param {string} folder @param {AbortSignal} signal @returns {Promise<void>} */
export async function showReport(folder, signal) {
  const pane = byId("report"), frame = el("iframe.loading", { title: "Report", src: folder + "index.html" });
  await new Promise(done => {
    frame.onload = done;
    signal.addEventListener("abort", done);
    pane.append(frame);
  });
  if (signal.aborted) frame.remove();
  signal.throwIfAborted();

  const page = frame.contentDocument, old = pane.querySelector("iframe:not(.loading)");
  const scroll = old?.contentWindow.scrollY, hadFocus = old && document.activeElement === old;
  frame.classList.remove("loading");
  [...pane.children].filter(child => child !== frame).forEach(child => child.remove());
  if (scroll) frame.contentWindow.scrollTo(0, scroll);
  if (hadFocus) frame.focus();
  if (!page) return;
  page.addEventListener("click", scrollToLink);
  acceptDrops(page);
  byId("summary").firstChild.textContent = page.querySelector(".answer")?.textContent ?? "";
}
