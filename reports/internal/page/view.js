// What the reader has chosen to see. A page around this one can hear of it, and give it to the next report.

/**
 * @typedef {{chart: string, name: string, row?: number, off: boolean}} Toggle A line that was hidden or shown.
 * @typedef {{zoom: [number, number]|null, row: {name: string, at: number}|null, toggles: Toggle[], rows: number}} View
 */

/** @type {Toggle[]} */
let toggles = [];
let toldView = "null";

/** @param {Toggle} toggle @returns {Object[]} */
const linesOf = toggle => charts.find(chart => chart.spec.name === toggle.chart)?.spec.lines ?? [];

/** @returns {View|null} Null for the report as it opens. */
function currentView() {
  const at = Number(chooser.value), row = at === lead ? null : { name: chooser.options[at].textContent, at };
  toggles = toggles.filter(toggle =>
    linesOf(toggle).some(line => line.name === toggle.name && !!line.off === toggle.off));
  return zoom || row || toggles.length ? { zoom, row, toggles, rows: data.rows.length } : null;
}

/**
 * A row whose name has changed, as with other weights, is known by its place.
 * @param {View} view @returns {View|null} The same, with this report's names and places.
 */
function showView(view) {
  const hasSameRows = view.rows === data.rows.length;
  const named = [...chooser.options].findIndex(option => option.textContent === view.row?.name);
  const row = named < 0 && hasSameRows ? view.row?.at : named;
  if (row >= 0) choose(chooser.value = row);
  toggles = view.toggles.flatMap(toggle => {
    const isInItsPlace = line => hasSameRows && toggle.row && line.row === toggle.row;
    const line = linesOf(toggle).find(({ name }) => name === toggle.name) ?? linesOf(toggle).find(isInItsPlace);
    if (line) line.off = toggle.off;
    return line ? { ...toggle, name: line.name, row: line.row } : [];
  });
  if (view.zoom) charts[0]?.zoomTo(...view.zoom.map(time => Math.max(times[0][0], Math.min(time, times[0].at(-1)))));
  if (!zoom) charts.forEach(chart => chart.draw());
  toldView = JSON.stringify(currentView());
  return currentView();
}

/** @param {Event} event */
function noteToggle({ type, target }) {
  const button = type === "click" && target.closest?.(".legend button");
  for (const { spec } of charts) {
    const line = spec.lines.find(line => line.button === button);
    if (!line) continue;
    const others = toggles.filter(toggle => toggle.chart !== spec.name || toggle.name !== line.name);
    const toggle = { chart: spec.name, name: line.name, row: line.row, off: line.off };
    toggles = others.length < toggles.length ? others : [...others, toggle];
  }
}

for (const type of ["click", "dblclick", "pointerup", "keydown", "change"]) {
  addEventListener(type, event => {
    noteToggle(event);
    const view = currentView();
    if (JSON.stringify(view) === toldView) return;
    toldView = JSON.stringify(view);
    document.dispatchEvent(new CustomEvent("viewchange", { detail: view }));
  });
}

// A link to a section takes the keyboard's focus there.
addEventListener("click", ({ target }) => {
  const section = document.getElementById(target.closest?.("a[href^='#']")?.hash.slice(1));
  if (!section) return;
  section.tabIndex = -1;
  section.focus({ preventScroll: true });
});
