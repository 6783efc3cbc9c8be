// Making elements. Every string given here becomes text, and is never parsed as markup.

/** @typedef {Node|string|null|undefined|false|Child[]} Child */

/** @param {string} id @returns {HTMLElement} */
export const byId = id => document.getElementById(id);

/** @param {Child[]} children @returns {(Node|string)[]} */
const present = children => children.flat(Infinity).filter(Boolean);

/**
 * Makes an element, as in el("p.note", {id: "a"}, "text"). A function is an event's handler.
 * @param {string} description @param {Object<string, string|number|boolean|Function|undefined>} attributes @param {...Child} children
 * @returns {HTMLElement}
 */
export function el(description, attributes = {}, ...children) {
  const [tag, ...classes] = description.split("."), element = document.createElement(tag);
  element.classList.add(...classes.filter(Boolean));
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(name.slice("on".length), value);
    else if (value !== false && value !== undefined) element.setAttribute(name, value === true ? "" : value);
  }
  element.append(...present(children));
  return element;
}

/**
 * Replaces an element's children, and gives the focus back by its id.
 * @param {Element} parent @param {...Child} children
 */
export function fill(parent, ...children) {
  const focused = parent.contains(document.activeElement) ? document.activeElement : null;
  parent.replaceChildren(...present(children));
  const again = focused?.id && byId(focused.id);
  if (!again) return;
  again.focus({ preventScroll: true });
  if (typeof focused.selectionStart === "number") again.setSelectionRange?.(focused.selectionStart, focused.selectionEnd);
}

const icons = {
  remove: "M4 4l8 8M12 4l-8 8",
  add: "M8 3v10M3 8h10",
  copy: "M5.5 5.5h8v8h-8zM2.5 10.5v-8h8",
  settings: "M2 5h12M2 11h12M6 3v4M10.5 9v4",
  download: "M8 2v8M4.5 7L8 10.5 11.5 7M3 13.5h10",
  up: "M8 13V3M3.5 7.5L8 3l4.5 4.5",
  search: "M7 2.5a4.5 4.5 0 100 9 4.5 4.5 0 000-9zM10.5 10.5L14 14",
};

/** @param {keyof icons} name @returns {SVGElement} */
export function icon(name) {
  const [svg, path] = ["svg", "path"].map(tag => document.createElementNS("http://www.w3.org/2000/svg", tag));
  svg.setAttribute("viewBox", "0 0 16 16");
  svg.setAttribute("aria-hidden", "true");
  svg.classList.add("icon");
  path.setAttribute("d", icons[name]);
  svg.append(path);
  return svg;
}

/** @param {string} classes @param {Child} content @param {() => void} onclick @param {Object} attributes @returns {HTMLElement} */
export const button = (classes, content, onclick, attributes = {}) => el(`button.${classes}`, { type: "button", onclick, ...attributes }, content);

/** @param {keyof icons} name @param {string} label @param {() => void} onclick @param {Object} attributes @returns {HTMLElement} */
export const iconButton = (name, label, onclick, attributes = {}) => button("quiet", icon(name), onclick, { "aria-label": label, title: label, ...attributes });

/** @param {Object} attributes @param {(text: string) => void} onInput @returns {HTMLElement} */
export const textInput = (attributes, onInput) =>
  el("input", { type: "text", autocomplete: "off", autocapitalize: "off", spellcheck: "false", oninput: event => onInput(event.target.value), ...attributes });

/** @typedef {{value: string, label: string, group?: string}} Choice */

/** @param {Object} attributes @param {Choice[]} choices @param {string} chosen @param {(value: string) => void} onChange @returns {HTMLElement} */
export function menu(attributes, choices, chosen, onChange) {
  const options = list => list.map(({ value, label }) => el("option", { value, selected: value === chosen }, label));
  const groups = [...Map.groupBy(choices, choice => choice.group)];
  return el("select", { onchange: event => onChange(event.target.value), ...attributes },
    groups.map(([label, list]) => label ? el("optgroup", { label }, options(list)) : options(list)));
}

/**
 * Gives a menu the choices of another, so that it keeps the focus.
 * @param {HTMLSelectElement} select @param {HTMLSelectElement} fresh
 */
export function renewMenu(select, fresh) {
  const { value } = fresh;
  select.replaceChildren(...fresh.children);
  select.value = value;
}

/** @param {string[][]} rows The first is the header. @returns {HTMLElement} */
export function table([header, ...rows]) {
  const most = 500;
  return el("div.scroll", { tabindex: 0 },
    el("table", {}, el("thead", {}, el("tr", {}, header.map(title => el("th", { scope: "col" }, title)))),
      el("tbody", {}, rows.slice(0, most).map(([name, ...cells]) => el("tr", {}, el("th", { scope: "row" }, name), cells.map((cell, k) => el("td", { "data-title": header[k + 1] }, cell)))))),
    rows.length > most && el("p.note", {}, `And ${count(rows.length - most, "more row")}.`));
}

/** @param {string} words @returns {string} */
export const capital = words => words.charAt(0).toUpperCase() + words.slice(1);

/** @param {number} n @param {string} noun @returns {string} */
export const count = (n, noun) => `${n.toLocaleString("en")} ${noun}${n === 1 ? "" : "s"}`;
