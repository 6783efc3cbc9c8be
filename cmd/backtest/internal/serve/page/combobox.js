// A box that finds one of many things as the user types.

import { el, icon, textInput } from "./dom.js";

/** @typedef {{value: string, label: string, detail?: string}} Item */

const mostShown = 60;

/** @param {string} text @returns {string} */
const fold = text => text.normalize("NFD").replace(/\p{Mn}/gu, "").toLowerCase();

/** The items that have every typed word, the closest first. @param {Item[]} items @param {string} typed @returns {Item[]} */
function matches(items, typed) {
  const query = fold(typed).trim(), words = query.split(/\s+/);
  const rank = ({ value, label }) => [fold(value) === query || fold(label) === query, fold(label).startsWith(query), fold(label).includes(query), true].indexOf(true);
  return items.filter(({ value, label, detail = "" }) => words.every(word => fold(`${value} ${label} ${detail}`).includes(word))).sort((a, b) => rank(a) - rank(b));
}

/**
 * @param {{id: string, label: string, symbol?: string, items: () => Item[], nothing: string, onPick: (value: string) => void}} options
 * @returns {HTMLElement}
 */
export function combobox({ id, label, symbol = "search", items, nothing, onPick }) {
  const list = el("ul.options", { id: `${id}-options`, role: "listbox", "aria-label": label, tabindex: -1, hidden: true, onmousedown: event => event.preventDefault() });
  const input = textInput({
    id, placeholder: label, role: "combobox", "aria-label": label, "aria-autocomplete": "list", "aria-controls": list.id, "aria-expanded": "false",
    onclick: open, onblur: close, onkeydown,
  }, open);
  let shown = [], active = 0;

  function open() {
    const found = matches(items(), input.value), note = found.length ? found.length > mostShown && "Type to find the others." : nothing;
    shown = found.slice(0, mostShown);
    list.replaceChildren(...shown.map((item, k) =>
      el("li", { id: `${id}-option-${k}`, role: "option", onclick: () => pick(item) }, item.label, item.detail && el("small", {}, item.detail))));
    if (note) list.append(el("li.note", { role: "presentation" }, note));
    list.hidden = false;
    input.ariaExpanded = "true";
    list.scrollIntoView({ block: "nearest" });
    activate(0);
  }

  function close() {
    list.hidden = true;
    input.ariaExpanded = "false";
    input.removeAttribute("aria-activedescendant");
  }

  /** @param {number} index */
  function activate(index) {
    if (!shown.length) return;
    active = (index + shown.length) % shown.length;
    shown.forEach((_, k) => { list.children[k].ariaSelected = String(k === active); });
    input.setAttribute("aria-activedescendant", list.children[active].id);
    list.children[active].scrollIntoView({ block: "nearest" });
  }

  /** @param {Item} item */
  function pick(item) {
    input.value = "";
    close();
    onPick(item.value);
  }

  /** @param {KeyboardEvent} event */
  function onkeydown(event) {
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (event.isComposing || !step && event.key !== "Enter" && event.key !== "Escape") return;
    event.preventDefault();
    if (event.key === "Escape") close();
    else if (list.hidden) open();
    else if (step) activate(active + step);
    else if (shown.length) pick(shown[active]);
  }

  return el("div.combobox", {}, icon(symbol), input, list);
}
