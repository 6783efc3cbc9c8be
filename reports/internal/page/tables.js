// Sorting, the meanings of columns, and the chooser.

/** Sorts by a column: figures from the largest, names from A, and the other way on a second press. @param {HTMLTableCellElement} head */
function sortBy(head) {
  const table = head.closest("table"), rows = [...table.tBodies[0].rows], cell = row => row.cells[head.cellIndex];
  const numeric = rows.some(row => cell(row).dataset.v), before = head.getAttribute("aria-sort");
  const sign = (before ? before === "ascending" : numeric) ? -1 : 1;
  table.querySelectorAll("[aria-sort]").forEach(other => other.removeAttribute("aria-sort"));
  head.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
  table.tBodies[0].append(...rows.sort((p, q) => {
    const a = cell(p), b = cell(q);
    if (!numeric) return sign * a.textContent.localeCompare(b.textContent, "en", { numeric: true });
    return !a.dataset.v - !b.dataset.v || sign * (a.dataset.v - b.dataset.v) || 0; // what has no value comes last
  }));
}

for (const head of document.querySelectorAll(".sortable thead th")) {
  head.replaceChildren(make("button", { type: "button" }, head.textContent));
  head.onclick = () => sortBy(head);
}

for (const element of document.querySelectorAll("main [title]")) {
  element.dataset.tip = element.title;
  (element.querySelector("button") ?? element).setAttribute("aria-description", element.title);
  element.removeAttribute("title");
}
for (const type of ["pointerover", "focusin"]) {
  addEventListener(type, ({ target }) => {
    const element = target.closest?.("[data-tip]"), box = element?.getBoundingClientRect();
    if (element) showTip(box.left + box.width / 2, box.bottom - 8, element.dataset.tip);
    else if (!target.closest?.("[data-chart] .plot")) tip.hidden = true;
  });
}
addEventListener("keydown", event => { if (event.key === "Escape") tip.hidden = true; });

/** Shows a row's weights, months and drawdowns, and its lines in the charts that show only a few. @param {number} row */
function choose(row) {
  const months = unpack(data.rows[row].months, 0.001);
  document.getElementById("chosen").textContent = chooser.options[row].textContent;
  document.querySelectorAll("#months td").forEach((cell, k) => {
    cell.textContent = isFinite(months[k]) ? decimal(100 * months[k], 0.1).replace("−", "-") : "–";
    cell.className = k % 13 < 12 ? "s" + Math.max(-4, Math.min(4, Math.round(months[k] / 0.025))) : "";
  });
  for (const section of document.querySelectorAll("[data-row]")) section.hidden = Number(section.dataset.row) !== row;
  for (const chart of charts) {
    const ofRow = data.rows[row].charts.find(c => c.name === chart.spec.name);
    if (ofRow) chart.load(ofRow);
    else if (chart.first.off.includes("true")) chart.spec.lines.forEach(line => { line.off = line.row !== row + 1 && line.row !== data.benchmark; });
    else continue;
    chart.draw();
  }
}

chooser.value = lead;
chooser.onchange = () => choose(Number(chooser.value));
chooser.parentElement.hidden = data.rows.length < 2;
