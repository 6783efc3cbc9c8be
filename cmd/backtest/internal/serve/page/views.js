// Which view is shown. On a wide screen the set-up stands beside the others, and is no view of its own.

import { byId } from "./dom.js";
import { changed, state } from "./state.js";

const narrow = matchMedia("(max-width: 56rem)");

export function drawViews() {
  const shown = state.view === "setup" && !narrow.matches ? "report" : state.view;
  document.body.dataset.view = shown;
  for (const tab of byId("views").children) tab.ariaCurrent = tab.dataset.view === shown ? "page" : null;
}

/** @param {string} view */
export function showView(view) {
  if (view === state.view || view === "setup" && !narrow.matches) return;
  state.view = view;
  drawViews();
  changed();
}

export function setUpViews() {
  for (const tab of byId("views").children) tab.onclick = () => showView(tab.dataset.view);
  byId("summary").onclick = () => showView("report");
  narrow.onchange = drawViews;
}
