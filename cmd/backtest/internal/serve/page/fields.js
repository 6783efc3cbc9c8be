// The fields of a Spec. The server lists them, and each kind has its function here.

import { combobox } from "./combobox.js";
import { button, byId, capital, count, el, fill, iconButton, menu, renewMenu, textInput } from "./dom.js";
import { chooseFiles } from "./drop.js";
import { problemSlot } from "./problems.js";
import { fileIn, listedFiles } from "./roles.js";
import { assetNames, cardReference, fundNames, isBareNumber, readyCards, titleOf } from "./spec.js";
import { changed, known, redraw, reshaped, save, state } from "./state.js";

/** @typedef {import("./state.js").Control & {id: string, values: Object}} Field A control, and the object that holds its value. */

/** @param {Field} field @param {string|boolean|string[]} value */
function type({ values, key }, value) {
  values[key] = value;
  changed();
}

/** Sets a value that changes how the field is drawn. @param {Field} field @param {string|string[]} value @param {string} focusId */
function choose(field, value, focusId = field.id) {
  type(field, value);
  redraw();
  byId(focusId)?.focus();
}

/** @param {Field} field @returns {Object} */
const named = ({ id, key }) => ({ id, "aria-describedby": `help-${id} problem-${key}` });

/** @param {Field} field @returns {import("./dom.js").Child} */
const text = field => [
  textInput({ ...named(field), value: field.values[field.key], placeholder: field.example, list: field.suggestions && `${field.id}-list` }, value => type(field, value)),
  field.suggestions && el("datalist", { id: `${field.id}-list` }, field.suggestions.map(value => el("option", { value }))),
];

/** Shows a % sign for as long as the field is a bare number. @param {Field} field @returns {HTMLElement} */
function percent(field) {
  const sign = el("span", { "aria-hidden": "true" }, "%");
  const update = () => { sign.hidden = !isBareNumber(field.values[field.key] || field.example || "0"); };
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
  return text({ ...field, example: end || (known.market ? "no dates" : "") });
}

/** @param {string} label @param {() => void} onRemove @param {string} [id] @returns {HTMLElement} */
const chip = (label, onRemove, id) => el("span.chip", {}, el("span", { title: label }, label), iconButton("remove", `Remove ${label}`, onRemove, { id }));

/** @param {Field} field @param {string} name @param {string} column @returns {HTMLElement} */
const columnOf = (field, name, column) =>
  textInput({ id: `column-of-${field.id}`, value: column, placeholder: "Column, if several", "aria-label": `Column of ${name}` }, typed => type(field, typed.trim() ? `${name}:${typed.trim()}` : name));

/** @param {Field} field @param {string} words @param {string} id @returns {HTMLElement} */
const fileButton = (field, words, id = field.id) => button("", words, () => chooseFiles(field.key), { id, "aria-label": `${field.label}: choose a file` });

/** @param {Field} field @returns {HTMLElement} */
const file = field => field.values[field.key] ? chip(field.values[field.key], () => choose(field, ""), field.id) : fileButton(field, "Choose a file…");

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
      ...listedFiles().filter(({ name }) => !state.prices.includes(name)).map(({ name }) => ({ value: name, label: name, group: "Files" })),
    ];
    return menu(named(field), all.some(choice => choice.value === chosen) ? all : [...all, { value: chosen, label: chosen }], chosen, picked => (found || fileIn(picked) ? choose : type)(field, picked));
  };
  const select = list(), row = el("div.row", {}, select, fileButton(field, "Use a file…", `${field.id}-file`));
  select.addEventListener("refresh", () => renewMenu(select, list()));
  return [row, found && columnOf(field, found.name, found.column)];
}

/** @param {Field} field @returns {import("./dom.js").Child} */
function assets(field) {
  const list = field.values[field.key] ?? [], items = () => [...new Set([...known.allAssets, ...fundNames()])].filter(asset => !list.includes(asset)).map(asset => ({ value: asset, label: asset }));
  return [el("div.chips", {}, chips(field)), combobox({ id: field.id, label: list.length ? "Add an asset" : "All", items, nothing: "No such asset.", onPick: asset => choose(field, [...list, asset]) })];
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

const units = [...["week", "month", "quarter", "year"].map(unit => ({ value: unit, label: `a ${unit}` })), { value: "", label: "once" }];

/** Each payment is such as "500/month", "6000/year until 2002" or "50000 in 1999". @param {Field} field @returns {import("./dom.js").Child} */
function payments(field) {
  const [example, usualUnit] = field.example.split("/");
  return repeated(field, `/${usualUnit}`, (entry, id, set) => {
    const [, amount, unit = "", when = ""] = /^(.*?)(?:\/(\S*))?(?:\s+((?:from|until|in)\b.*))?$/is.exec(entry);
    const update = () => {
      const [amount, unit, when] = inputs.map(input => input.value.trim()), dates = when && !/^(from|until|in)\b/i.test(when) ? `${unit ? "from" : "in"} ${when}` : when;
      inputs[2].placeholder = unit ? "from, until" : "in 2020";
      set(`${amount}${unit && "/" + unit} ${dates}`.trimEnd());
    };
    const inputs = [
      textInput({ ...named(field), id, value: amount, placeholder: `e.g. ${example}`, "aria-label": field.label }, update),
      menu({ id: `${id}-unit`, "aria-label": `${field.label}: how often` }, units.some(u => u.value === unit) ? units : [...units, { value: unit, label: `/${unit}` }], unit, update),
      textInput({ id: `${id}-when`, value: when, placeholder: unit ? "from, until" : "in 2020", "aria-label": `${field.label}: when`, title: "Such as: from 2015 until 2020, or from year 11" }, update),
    ];
    return inputs;
  });
}

const kinds = {
  text, number: text, percent, date, file, rate, benchmark, assets, payments, list: textList,
  files: field => el("div.chips", {}, chips(field), fileButton(field, "Add a file…")),
};
const wideKinds = ["switch", "file", "files", "rate", "benchmark", "assets", "payments", "list"];

/** @param {import("./state.js").Control} control @param {Object} values @param {string} prefix Of its id. @returns {HTMLElement} */
export function drawField(control, values = state.values, prefix = "field") {
  const field = { ...control, values, id: `${prefix}-${control.key}` }, label = el("label", { for: field.id }, field.label);
  const box = () => el("input", { type: "checkbox", ...named(field), checked: !!values[field.key], onchange: event => type(field, event.target.checked) });
  return el(`div.field.${field.wide || wideKinds.includes(field.kind) ? "wide" : ""}`, {},
    field.kind === "switch" ? el("div.switch", {}, box(), label) : [label, (field.choices ? choices : kinds[field.kind])(field)],
    field.help && el("p.help", { id: `help-${field.id}` }, field.help),
    values === state.values && problemSlot("key", field.key));
}

/** Buttons that set the dates to the last so many years, or to those that all assets have. @returns {HTMLElement|null} */
function spans() {
  const { first, last, shared } = known.market ?? {};
  if (!last) return null;
  const startOf = years => {
    const day = new Date(last.slice(0, 10));
    day.setUTCFullYear(day.getUTCFullYear() - years, day.getUTCMonth(), day.getUTCDate() + 1);
    return day.toISOString().slice(0, 10);
  };
  const span = (label, title, [from, to]) => button("", label, () => {
    Object.assign(state.values, { from, to });
    reshaped();
  }, { id: `span-${label}`, "data-span": [from, to].join(), title, "aria-label": title });
  const recent = [1, 3, 5, 10, 20].filter(years => startOf(years) > first).slice(shared ? -3 : -4);
  return el("div.spans", { role: "group", "aria-label": "Dates" },
    recent.map(years => span(`${years}y`, `The last ${count(years, "year")}`, [startOf(years), ""])),
    shared && span("Shared", "Shared dates: those on which every asset is listed", shared), span("All", "All dates", ["", ""]));
}

/** @returns {HTMLElement} */
const unevenDates = () => el("p.warning", { id: "uneven-dates" }, "Some assets lack a part of these dates. “Shared” keeps only those that all have.");

/** @param {import("./state.js").Section} section @returns {HTMLElement} */
export function drawSection({ id, title, about, place, folded, controls }) {
  const body = [about && el("p.help", {}, about), el("div.fields", {}, controls.map(control => drawField(control)))];
  if (place && !folded) return el("section", { id: `section-${id}` }, el("header", {}, el("h2", {}, title), id === "terms" && spans()), id === "terms" && unevenDates(), body);
  const ontoggle = ({ target }) => {
    state.unfolded = [...state.unfolded.filter(other => other !== id), ...target.open ? [id] : []];
    save();
  };
  return el("details", { id: `section-${id}`, open: state.unfolded.includes(id), ontoggle },
    el("summary", { id: `summary-${id}` }, el("h2", {}, title), el("span.badge", { "data-section": id })), body);
}

/** Brings up to date what follows from the fields as they are typed in. */
export function refreshFields() {
  const isSet = ({ key }) => [state.values[key] || []].flat().some(value => value === true || /^[^/\s]/.test(value.trim()));
  for (const badge of document.querySelectorAll("[data-section]")) {
    const set = known.sections.find(section => section.id === badge.dataset.section).controls.filter(isSet).length;
    badge.textContent = set ? `${set} set` : "";
  }
  for (const span of document.querySelectorAll("[data-span]")) span.ariaPressed = String(span.dataset.span === [state.values.from, state.values.to].join());
  byId("uneven-dates").hidden = !known.market?.shared || [state.values.from, state.values.to, state.values.missing].some(Boolean);
  if (document.activeElement.id !== "field-benchmark") byId("field-benchmark")?.dispatchEvent(new Event("refresh"));
}

export function drawFields() {
  const at = (...places) => known.sections.filter(section => places.includes(section.place)).map(drawSection);
  fill(byId("terms"), at("terms", undefined));
  fill(byId("reading-fields"), at("files"));
}
