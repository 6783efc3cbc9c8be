// What the user takes away: the report, and the command and the TOML that give its figures.

import { button, byId, el, fill, icon, iconButton } from "./dom.js";
import { drawSection, refreshFields } from "./fields.js";
import { listOf } from "./notices.js";
import { setProblems } from "./problems.js";
import { fileNamed } from "./roles.js";
import { recipe, resultFile } from "./server.js";
import { exportRequest } from "./spec.js";
import { known, on } from "./state.js";

/** @typedef {import("./server.js").Spec} Spec */

/**
 * A button that saves a file. If that fails, the problem is that of its place.
 * @param {{label: string, saveAs: string, place: "export"|"orders", content: () => Promise<Blob>}} file
 * @returns {HTMLElement}
 */
export function download({ label, saveAs, place, content }) {
  const save = async () => {
    control.ariaBusy = "true";
    try {
      const href = URL.createObjectURL(await content());
      el("a", { href, download: saveAs }).click();
      setTimeout(() => URL.revokeObjectURL(href), 60_000);
      setProblems(place);
    } catch (error) {
      setProblems(place, error.problem ?? { message: error.message });
    }
    control.ariaBusy = "false";
  };
  const control = button("", [icon("download"), label], save, { "data-download": saveAs });
  return control;
}

/**
 * A text, with a button that copies it. No line breaks within a flag.
 * @param {string} id @param {string} title @param {string} content @param {import("./dom.js").Child} more
 * @returns {HTMLElement}
 */
export function copyable(id, title, content, more = null) {
  const parts = content.split(/(?<= )(--?[a-z-]+)/).map((part, k) => k % 2 ? el("span", {}, part) : part);
  const text = el("pre", { id, tabindex: 0 }, parts), label = el("span", { role: "status" }, "Copy");
  const copy = () => navigator.clipboard.writeText(content)
    .then(() => { label.textContent = "Copied"; }, () => getSelection().selectAllChildren(text));
  return el("section.copyable", {},
    el("header", {}, el("h3", {}, title), more, button("", [icon("copy"), label], copy, { id: `copy-${id}` })), text);
}

/** @param {string} id @param {string} toml @param {"export"|"orders"} place @returns {HTMLElement} */
export const settingsFile = (id, toml, place) => copyable(id, "The settings", toml,
  download({ label: "TOML", saveAs: "backtest.toml", place, content: async () => new Blob([toml]) }));

/** The folder in which a request's names lead to its files. @param {Spec} request @returns {string} */
function folderOf({ versions }) {
  const names = Object.keys(versions).sort(), dropped = names.filter(name => fileNamed(name)?.dropped ?? true);
  const entries = new Set(dropped.map(name => name.includes("/") ? `the folder ${name.split("/")[0]}` : name));
  if (dropped.length && dropped.length === names.length) return `in the folder that has ${listOf([...entries])}`;
  const copies = dropped.length ? `, with a copy of ${listOf([...entries])}` : "";
  return `in the folder where you started backtest serve${copies}`;
}

let asking = new AbortController();

/** Brings the command and the TOML up to date. */
async function drawRecipe() {
  if (!byId("export-dialog").open) return;
  asking.abort();
  const { signal } = asking = new AbortController();
  try {
    const request = exportRequest(known.answer.request), where = folderOf(request);
    const { command, toml, needsTOML } = await recipe(request, signal);
    fill(byId("recipe"), copyable("command", "The command", command),
      el("p.help", { id: "where" },
        needsTOML ? `Save the settings below ${where}, and run it there.`
          : `Run it ${where}. It gives the same figures.`),
      settingsFile("toml", toml, "export"),
      el("p.help", {}, "To come back to them, drop that file on this page with its files, or run ",
        el("code", {}, "backtest serve --config backtest.toml")));
    setProblems("export");
  } catch (error) {
    if (signal.aborted) return;
    fill(byId("recipe"));
    setProblems("export", error.problem ?? { message: error.message });
  }
}

/** @param {string} label @param {string} name @param {string} saveAs @returns {HTMLElement} */
const reportFile = (label, name, saveAs = name) => download({
  label, saveAs, place: "export",
  content: async () =>
    resultFile(exportRequest(known.answer.request), name, known.answer.complete ? known.answer.id : ""),
});

export function drawExport() {
  const dialog = byId("export-dialog");
  byId("export").disabled = !known.answer;
  if (!known.answer || !dialog.open) return;
  fill(dialog,
    el("header", {}, el("h2", { id: "export-title" }, "Take it with you"),
      iconButton("remove", "Close", () => dialog.close(), { id: "close-export" })),
    document.body.dataset.report === "stale" &&
      el("p.warning", {}, "These are of the last good report, and not of your latest change."),
    el("section", {}, el("h3", {}, "The report"), el("div.chips", {},
      reportFile("One page", "index.html", "backtest-report.html"),
      reportFile("All charts and tables", "backtest-report.zip"), reportFile("Figures as CSV", "summary.csv"))),
    known.sections.filter(section => section.place === "export").map(drawSection),
    el("p.problem", { id: "export-problem", role: "alert" }), el("div", { id: "recipe" }));
  refreshFields();
  drawRecipe();
}

export function setUpExport() {
  const dialog = byId("export-dialog");
  byId("export").onclick = () => {
    dialog.showModal();
    drawExport();
    dialog.querySelector("[data-download]").focus();
  };
  on("change", drawRecipe);
  dialog.onclick = ({ target, clientX, clientY }) => {
    const { left, right, top, bottom } = dialog.getBoundingClientRect();
    const isOutside = clientX < left || clientX > right || clientY < top || clientY > bottom;
    if (target === dialog && isOutside) dialog.close();
  };
}
