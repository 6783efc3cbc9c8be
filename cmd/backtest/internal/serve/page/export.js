// What the user takes away: the report, and the command and the TOML that give its figures.

import { button, byId, el, fill, icon, iconButton } from "./dom.js";
import { known } from "./state.js";

/** @param {string} folder @param {string} name @param {string} label @param {string} saveAs @returns {HTMLElement} */
export const download = (folder, name, label, saveAs = name) => el("a.button", { href: folder + name, download: saveAs }, icon("download"), label);

/** A text, with a button that copies it. No line breaks within a flag. @param {string} id @param {string} title @param {string} content @param {import("./dom.js").Child} more @returns {HTMLElement} */
export function copyable(id, title, content, more = null) {
  const text = el("pre", { id, tabindex: 0 }, content.split(/(?<= )(--?[a-z-]+)/).map((part, k) => k % 2 ? el("span", {}, part) : part));
  const label = el("span", { role: "status" }, "Copy");
  const copy = () => navigator.clipboard.writeText(content).then(() => { label.textContent = "Copied"; }, () => getSelection().selectAllChildren(text));
  return el("section.copyable", {}, el("header", {}, el("h3", {}, title), more, button("", [icon("copy"), label], copy, { id: `copy-${id}` })), text);
}

export function drawExport() {
  byId("export").disabled = !known.answer;
  if (!known.answer || !byId("export-dialog").open) return;
  const { folder, complete, command, toml, needsTOML } = known.answer, dialog = byId("export-dialog");
  const where = known.files.some(file => file.version) ? "in the folder that has the files you dropped" : "in the folder where you started backtest serve";
  fill(dialog,
    el("header", {}, el("h2", { id: "export-title" }, "Take it with you"), iconButton("remove", "Close", () => dialog.close(), { id: "close-export" })),
    document.body.dataset.report === "stale" && el("p.warning", {}, "These are of the last good report, and not of your latest change."),
    el("section", {}, el("h3", {}, "The report"), complete
      ? el("div.chips", {}, download(folder, "index.html", "One page", "backtest-report.html"), download(folder, "backtest-report.zip", "All charts and tables"), download(folder, "summary.csv", "Figures as CSV"))
      : el("p.help", {}, "Its last charts are not drawn yet.")),
    copyable("command", "The command", command),
    el("p.help", {}, needsTOML ? `Save the settings below ${where}, and run it there.` : `Run it ${where}. It gives the same figures.`),
    copyable("toml", "The settings", toml, download(folder, "backtest.toml", "TOML")),
    el("p.help", {}, "To come back to them: ", el("code", {}, "backtest serve --config backtest.toml")));
}

export function setUpExport() {
  const dialog = byId("export-dialog");
  byId("export").onclick = () => {
    dialog.showModal();
    drawExport();
    dialog.querySelector("a")?.focus();
  };
  dialog.onclick = ({ target, clientX, clientY }) => {
    const { left, right, top, bottom } = dialog.getBoundingClientRect(), isOutside = clientX < left || clientX > right || clientY < top || clientY > bottom;
    if (target === dialog && isOutside) dialog.close();
  };
}
