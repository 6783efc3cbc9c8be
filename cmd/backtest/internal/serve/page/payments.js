// The inputs of one payment: how much, in money or in percent, how often, and when.

import { el, menu, textInput } from "./dom.js";
import { paymentOf, paymentText } from "./values.js";

const units = [
  ...["week", "month", "quarter", "year"].map(unit => ({ value: unit, label: `a ${unit}` })),
  { value: "", label: "once" },
];

const measures = [{ value: "", label: "in money" }, { value: "%", label: "percent" }];

/**
 * What is typed after the amount, such as % or /month, moves to its menu.
 * @param {import("./fields.js").Field} field @param {string} entry @param {Object} attributes Those of the amount.
 * @param {(entry: string) => void} set @returns {HTMLElement}
 */
export function paymentInputs({ label, kind, example }, entry, attributes, set) {
  const { id } = attributes, payment = paymentOf(entry), usual = paymentOf(example);
  const choices = units.some(({ value }) => value === payment.unit)
    ? units : [...units, { value: payment.unit, label: `/${payment.unit}` }];
  const amount = textInput({ ...attributes, value: payment.amount, "aria-label": label, onchange: tidy }, update);
  const measure = menu({ id: `${id}-measure`, "aria-label": `${label}: in money or in percent` },
    kind === "shares" ? measures.slice(1) : measures, payment.isShare ? "%" : "", choose);
  const unit = menu({ id: `${id}-unit`, "aria-label": `${label}: how often` }, choices, payment.unit, choose);
  const when = textInput({
    id: `${id}-when`, value: payment.when, "aria-label": `${label}: when`,
    title: "Such as: from 2015 until 2020, or from year 11",
  }, update);

  /** Whether the menus can show all that was typed with the amount. @returns {boolean} */
  function isInMenus() {
    const typed = paymentOf(amount.value);
    return !typed.when && choices.some(({ value }) => value === typed.unit);
  }

  function tidy() {
    if (isInMenus()) amount.value = paymentOf(amount.value).amount;
  }

  function choose() {
    amount.value = paymentOf(amount.value).amount;
    update();
  }

  function showExamples() {
    amount.placeholder = `e.g. ${!!measure.value === usual.isShare ? usual.amount : measure.value ? 4 : 2000}`;
    when.placeholder = unit.value ? "from, until" : "in 2020";
  }

  function update() {
    const typed = paymentOf(amount.value), dates = typed.when || when.value.trim();
    if (typed.isShare) measure.value = "%";
    if (typed.unit && choices.some(({ value }) => value === typed.unit)) unit.value = typed.unit;
    const often = typed.unit || (/^in\b/i.test(typed.when) ? "" : unit.value);
    const opening = dates && !/^(from|until|in)\b/i.test(dates) ? (often ? "from " : "in ") : "";
    showExamples();
    set(paymentText({ amount: typed.amount, isShare: !!measure.value, unit: often, when: opening + dates }));
  }

  showExamples();
  return el("div.payment", {}, amount, measure, unit, when);
}
