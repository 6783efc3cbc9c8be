// Starts the page, and joins its parts.

import { byId } from "./dom.js";
import { setUpDrops } from "./drop.js";
import { setUpExport } from "./export.js";
import { drawFields, refreshFields } from "./fields.js";
import { drawFiles } from "./files.js";
import { drawNotices } from "./notices.js";
import { takeCommandLine } from "./opening.js";
import { drawOrderFields } from "./orders.js";
import { drawPortfolios } from "./portfolios.js";
import { paintProblems, revealProblem, setProblems } from "./problems.js";
import { start } from "./server.js";
import { controlOf, known, on, restore, save } from "./state.js";
import { setCondition } from "./status.js";
import { update } from "./update.js";
import { drawViews, setUpViews, showView } from "./views.js";

function draw() {
  drawViews();
  drawNotices();
  drawFiles();
  drawPortfolios();
  drawFields();
  drawOrderFields();
  refreshFields();
  paintProblems();
}

async function open() {
  const { session, latest, spec, files, sections, strategies, modifiers, mostDropped } = await start();
  Object.assign(known, { sections, strategies, modifiers, mostDropped });
  controlOf("holdings").kind = "files"; // one for each account
  if (!restore(session, latest)) takeCommandLine(spec, files);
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
  setProblems("report", error.problem ?? { message: `The page failed: ${error.message}` });
  setCondition("stale");
});
