// Starts the page, and joins its parts.

import { byId } from "./dom.js";
import { setUpDrops } from "./drop.js";
import { setUpExport } from "./export.js";
import { drawFields, refreshFields } from "./fields.js";
import { drawFiles } from "./files.js";
import { drawOrderFields } from "./orders.js";
import { drawPortfolios } from "./portfolios.js";
import { paintProblems, revealProblem, setProblem } from "./problems.js";
import { adopt } from "./roles.js";
import { start } from "./server.js";
import { takeSpec } from "./spec.js";
import { known, on, restore, save, state } from "./state.js";
import { setCondition } from "./status.js";
import { update } from "./update.js";
import { drawViews, setUpViews, showView } from "./views.js";

function draw() {
  drawViews();
  drawFiles();
  drawPortfolios();
  drawFields();
  drawOrderFields();
  refreshFields();
  paintProblems();
}

async function open() {
  const { session, spec, files, sections, strategies, mostDropped } = await start();
  Object.assign(known, { files, sections, strategies, mostDropped });
  if (!restore(session)) takeSpec(spec);
  for (const file of files.filter(({ name }) => !state.seen.includes(name))) {
    const isGivenAsPrices = !file.version && !file.role;
    adopt(file, isGivenAsPrices ? "prices" : undefined);
  }
  save(); // which also takes the token out of the address

  on("redraw", draw);
  on("change", refreshFields);
  on("change", update);
  byId("stale").lastChild.onclick = () => revealProblem(showView);
  setUpViews();
  setUpDrops();
  setUpExport();
  draw();
  update();
}

open().catch(error => {
  setProblem("report", error.problem ?? { message: `The page failed: ${error.message}` });
  setCondition("stale");
});
