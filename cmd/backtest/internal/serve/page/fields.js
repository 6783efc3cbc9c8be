// The fields of a Spec. The server lists them, and each kind has its function here.

import { cardReference, readyCards, titleOf } from "./cards.js";
import { combobox } from "./combobox.js";
import { button, byId, capital, count, el, fill, iconButton, menu, renewMenu, textInput } from "./dom.js";
import { chooseFiles } from "./drop.js";
import { isBareNumber, plainNumber } from "./numbers.js";
import { paymentInputs } from "./payments.js";
import { problemSlot } from "./problems.js";
import { offeredAssets } from "./readings.js";
import { chartChoices } from "./report.js";
import { fileIn, roleOf, setRole } from "./roles.js";
import { assetNames, fundNames, keepsToHeldDates } from "./spec.js";
import { changed, known, redraw, reshaped, save, state } from "./state.js";
import { paymentOf, paymentText } from "./values.js";

/** @typedef {import("./state.js").Control & {id: string, values: Object}} Field A control, and the object that holds its value. */

/** @param {Field} field @param {string|boolean|string[]} value */
function type({ values, key }, value) {
  values[key] = value;
  changed();
}

/**
 * Sets a value that changes how the field is drawn.
 * @param {Field} field @param {string|string[]} value @param {string} focusId
 */
function choose(field, value, focusId = field.id) {
  type(field, value);
  redraw();
  byId(focusId)?.focus();
}

/** @param {Field} field @returns {Object} */
const named = ({ id }) => ({ id, "aria-describedby": `help-${id} problem-${id}` });

/** @param {Field} field @returns {import("./dom.js").Child} */
const text = field => [
  textInput({ ...named(field), value: field.values[field.key], placeholder: field.example, list: field.suggestions && `${field.id}-list` }, value => type(field, value)),
  field.suggestions && el("datalist", { id: `${field.id}-list` }, field.suggestions.map(value => el("option", { value }))),
];

/** Shows a % sign for as long as the field is a bare number. @param {Field} field @returns {HTMLElement} */
function percent(field) {
  const sign = el("span", { "aria-hidden": "true" }, "%");
  const update = () => { sign.hidden = !isBareNumber(plainNumber(field.values[field.key] || field.example || "0")); };
  update();
  return el("div.with-unit", { oninput: update }, text(field), sign);
}

/** @param {Field} field @returns {import("./dom.js").Child} */
function choices(field) {
  const value = field.values[field.key] ?? "", other = " ", isListed = field.choices.some(choice => choice.value === value);
  if (!field.other) return menu(named(field), isListed ? field.choices : [...field.choices, { value, label: value }], value, picked => type(field, picked));
  const pick = picked => picked === other ? choose(field, field.example) : (isListed ? type : choose)(field, picked);
  return [
    menu(named(field), [...field.choices, { value: other, label: field.other }], isListed ? value : other, pick),
    !isListed && textInput({ id: `${field.id}-other`, value, "aria-label": field.other }, typed => type(field, typed || other)),
  ];
}

/** @param {Field} field @returns {import("./dom.js").Child} */
function date(field) {
  const end = field.key === "from" ? known.market?.first : known.market?.last;
  return text({ ...field, example: !end || known.market.dated ? end : `period ${end}` });
}

/** @param {string} label @param {() => void} onRemove @param {string} [id] @returns {HTMLElement} */
const chip = (label, onRemove, id) => el("span.chip", {}, el("span", { title: label }, label), iconButton("remove", `Remove ${label}`, onRemove, { id }));

/** @param {Field} field @param {string} name @param {string} column @returns {HTMLElement} */
const columnOf = (field, name, column) =>
  textInput({ id: `column-of-${field.id}`, value: column, placeholder: "Column, if several", "aria-label": `Column of ${name}` }, typed => type(field, typed.trim() ? `${name}:${typed.trim()}` : name));

/** @param {Field} field @param {string} words @param {string} id @returns {HTMLElement} */
const fileButton = (field, words, id = field.id) => button("", words, () => chooseFiles(field.key), { id, "aria-label": `${field.label}: choose a file` });

/** One file's setting that names another. @param {Field} field @returns {HTMLElement} */
function otherFile(field) {
  const others = state.files.filter(file => file.settings !== field.values)
    .map(({ name }) => ({ value: name, label: name }));
  return menu(named(field), [{ value: "", label: "None" }, ...others], field.values[field.key] ?? "", name => {
    if (name && roleOf(name) !== field.key) setRole(name, "unused");
    choose(field, name);
  });
}

/** @param {Field} field @returns {HTMLElement[]} */
function chips(field) {
  const list = field.values[field.key] ?? [];
  return list.map(entry => chip(entry, () => choose(field, list.filter(other => other !== entry))));
}

/** @param {Field} field @returns {HTMLElement} */
function rate(field) {
  const found = fileIn(field.values[field.key]);
  if (!found) return el("div.row", {}, percent(field), fileButton(field, "Use a file…", `${field.id}-file`));
  return el("div.row", {}, chip(found.name, () => choose(field, ""), field.id), columnOf(field, found.name, found.column));
}

/** @param {Field} field @returns {import("./dom.js").Child} */
function benchmark(field) {
  const found = fileIn(field.values[field.key]);
  const list = () => {
    const chosen = found?.name ?? field.values[field.key] ?? "";
    const all = [
      { value: "", label: "Buy and hold all assets" }, { value: "ucrp", label: "Equal weights" },
      ...readyCards().map(card => ({ value: cardReference(card), label: capital(titleOf(card)), group: "Your portfolios" })),
      ...assetNames().map(asset => ({ value: asset, label: asset, group: "Assets" })),
      ...state.files.filter(({ name }) => !state.prices.includes(name))
        .map(({ name }) => ({ value: name, label: name, group: "Files" })),
    ];
    return menu(named(field), all.some(choice => choice.value === chosen) ? all : [...all, { value: chosen, label: chosen }], chosen, picked => (found || fileIn(picked) ? choose : type)(field, picked));
  };
  const select = list(), row = el("div.row", {}, select, fileButton(field, "Use a file…", `${field.id}-file`));
  select.addEventListener("refresh", () => renewMenu(select, list()));
  return [row, found && columnOf(field, found.name, found.column)];
}

/** @param {Field} field @returns {import("./dom.js").Child} */
function assets(field) {
  const list = field.values[field.key] ?? [], isOfMarket = field.values === state.values;
  const names = () => new Set(isOfMarket ? [...known.allAssets, ...offeredAssets(), ...fundNames()] : assetNames());
  const items = () =>
    [...names()].filter(asset => !list.includes(asset)).map(asset => ({ value: asset, label: asset }));
  return [el("div.chips", {}, chips(field)), combobox({
    id: field.id, label: list.length ? "Add an asset" : "All", items, nothing: "No such asset.",
    onPick: asset => choose(field, [...list, asset]),
  })];
}

/** @param {Field} field @returns {import("./dom.js").Child} */
const oneAsset = field => choices({
  ...field,
  choices: [{ value: "", label: field.example }, ...assetNames().map(asset => ({ value: asset, label: asset }))],
});

/**
 * Any number of choices. Without any of its own, they are the report's charts.
 * @param {Field} field @returns {HTMLElement}
 */
function ticks(field) {
  const ticked = () => field.values[field.key] ?? [], listed = field.choices ?? chartChoices();
  const unlisted = ticked().filter(value => !listed.some(choice => choice.value === value));
  const box = (value, id) => el("input", {
    type: "checkbox", id, value, checked: ticked().includes(value),
    onchange: ({ target }) =>
      type(field, [...ticked().filter(other => other !== value), ...target.checked ? [value] : []]),
  });
  return el("div.ticks", { role: "group", "aria-label": field.label },
    [...listed, ...unlisted.map(value => ({ value, label: value }))]
      .map(({ value, label }) => el("label.switch", {}, box(value, `${field.id}-${value}`), label)));
}

/**
 * A field that repeats.
 * @param {Field} field @param {string} blank A new entry.
 * @param {(entry: string, id: string, set: (entry: string) => void) => import("./dom.js").Child} inputs @returns {import("./dom.js").Child}
 */
function repeated(field, blank, inputs) {
  const list = field.values[field.key]?.length ? field.values[field.key] : [blank], idOf = k => k ? `${field.id}-${k}` : field.id;
  const set = (k, entry) => {
    list[k] = entry;
    type(field, list);
  };
  return list.map((entry, k) => el("div.row", {}, inputs(entry, idOf(k), typed => set(k, typed)), k
    ? iconButton("remove", `Remove this: ${field.label}`, () => choose(field, list.toSpliced(k, 1)))
    : iconButton("add", `Add another: ${field.label}`, () => choose(field, [...list, blank], idOf(list.length)))));
}

/** @param {Field} field @returns {import("./dom.js").Child} */
const textList = field => repeated(field, "", (entry, id, set) => textInput({ ...named(field), id, value: entry, placeholder: field.example, "aria-label": field.label }, set));

/** @param {Field} field @returns {import("./dom.js").Child} */
const payments = field => repeated(field, paymentText({ ...paymentOf(field.example), amount: "" }),
  (entry, id, set) => paymentInputs(field, entry, { ...named(field), id }, set));

const kinds = {
  text, number: text, percent, date, file: otherFile, rate, benchmark, asset: oneAsset, assets, ticks,
  payments, shares: payments, list: textList,
  files: field => el("div.chips", {}, chips(field), fileButton(field, "Add a file…")),
};
const wideKinds = ["switch", "files", "rate", "benchmark", "assets", "ticks", "payments", "shares", "list"];

/**
 * @param {import("./state.js").Control} control @param {Object} values @param {string} prefix Of its id.
 * @param {{card?: number, file?: string}} owner What the values are of, unless that is the whole run.
 * @returns {HTMLElement}
 */
export function drawField(control, values = state.values, prefix = "field", owner = {}) {
  const field = { ...control, values, id: `${prefix}-${control.key}` }, label = el("label", { for: field.id }, field.label);
  const box = () => el("input", {
    type: "checkbox", ...named(field), checked: !!values[field.key],
    onchange: event => type(field, event.target.checked),
  });
  const draw = field.choices && field.kind !== "ticks" ? choices : kinds[field.kind];
  return el(`div.field.${field.wide || wideKinds.includes(field.kind) ? "wide" : ""}`, {},
    field.kind === "switch" ? el("div.switch", {}, box(), label) : [label, draw(field)],
    field.help && el("p.help", { id: `help-${field.id}` }, field.help),
    problemSlot({ ...owner, key: field.key }, `problem-${field.id}`));
}

/**
 * Buttons that set the dates to the last so many years, or to those that all assets have.
 * @returns {HTMLElement|null}
 */
function spans() {
  const { dated, first, last, shared } = known.market ?? {};
  if (!dated && !shared) return null;
  const startOf = years => {
    const day = new Date(last.slice(0, 10));
    day.setUTCFullYear(day.getUTCFullYear() - years, day.getUTCMonth(), day.getUTCDate() + 1);
    return day.toISOString().slice(0, 10);
  };
  const span = (label, title, [from, to]) => button("", label, () => {
    Object.assign(state.values, { from, to });
    reshaped();
  }, { id: `span-${label}`, "data-span": [from, to].join(), title, "aria-label": title });
  const recent = [1, 3, 5, 10, 20].filter(years => dated && startOf(years) > first).slice(shared ? -3 : -4);
  return el("div.spans", { role: "group", "aria-label": "Dates" },
    recent.map(years => span(`${years}y`, `The last ${count(years, "year")}`, [startOf(years), ""])),
    shared && span("Shared", "Shared dates: those on which every asset is listed", shared), span("All", "All dates", ["", ""]));
}

/** What follows from assets that begin or end on different dates, unless the user has chosen. @returns {string} */
function aboutUnevenDates() {
  const { from, to, missing } = state.values;
  if (!known.market?.shared || from || to) return "";
  if (keepsToHeldDates(readyCards())) return "The run keeps to the dates that the assets in your weights share.";
  const isWaiting = !missing || missing === "held";
  return isWaiting ? "Some assets lack a part of these dates. “Shared” keeps only those that all have." : "";
}

/** The attributes of a folded part that stays as the user leaves it. @param {string} key @returns {Object} */
export const unfolds = key => ({
  open: state.unfolded.includes(key),
  ontoggle: ({ target }) => {
    if (target.open === state.unfolded.includes(key)) return;
    state.unfolded = [...state.unfolded.filter(other => other !== key), ...target.open ? [key] : []];
    save();
  },
});

/** @param {import("./state.js").Section} section @returns {HTMLElement} */
export function drawSection({ id, title, about, place, folded, controls }) {
  const body = [about && el("p.help", {}, about), el("div.fields", {}, controls.map(control => drawField(control)))];
  if (place && !folded) {
    return el("section", { id: `section-${id}` }, el("header", {}, el("h2", {}, title), id === "terms" && spans()),
      id === "terms" && el("p.warning", { id: "uneven-dates" }), body);
  }
  return el("details", { id: `section-${id}`, ...unfolds(id) },
    el("summary", { id: `summary-${id}` }, el("h2", {}, title), el("span.badge", { "data-section": id })), body);
}

/** Brings up to date what follows from the fields as they are typed in. */
export function refreshFields() {
  const isSet = ({ key }) => [state.values[key] || []].flat().some(value => value === true || paymentOf(value).amount);
  for (const badge of document.querySelectorAll("[data-section]")) {
    const set = known.sections.find(section => section.id === badge.dataset.section).controls.filter(isSet).length;
    badge.textContent = set ? `${set} set` : "";
  }
  for (const span of document.querySelectorAll("[data-span]")) {
    span.ariaPressed = String(span.dataset.span === [state.values.from, state.values.to].join());
  }
  byId("uneven-dates").textContent = aboutUnevenDates();
  byId("uneven-dates").hidden = !aboutUnevenDates();
  if (document.activeElement.id !== "field-benchmark") byId("field-benchmark")?.dispatchEvent(new Event("refresh"));
}

export function drawFields() {
  const ofRun = known.sections.filter(section => section.scope !== "file");
  const at = (...places) => ofRun.filter(section => places.includes(section.place)).map(drawSection);
  fill(byId("terms"), at("terms", undefined));
  fill(byId("reading-fields"), at("files"));
}
