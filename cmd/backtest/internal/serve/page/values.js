// From what is typed in a field to the value that a Spec takes, and back.

import { isBareNumber, plainEntry, plainNumber } from "./numbers.js";
import { Failure } from "./server.js";
import { asPercent } from "./weights.js";

/** @typedef {import("./state.js").Control} Control */

/**
 * Takes apart a payment such as "500/month", "4%/year until 2002" or "50000 in 1999".
 * @param {string} entry @returns {{amount: string, isShare: boolean, unit: string, when: string}}
 */
export function paymentOf(entry) {
  const [, amount, sign, unit = "", when = ""] =
    /^(.*?)\s*(%?)\s*(?:\/\s*(\S*))?(?:\s*\b((?:from|until|in)\b.*))?$/is.exec(entry);
  return { amount, isShare: sign === "%", unit, when };
}

/** @param {{amount: string, isShare: boolean, unit: string, when: string}} payment @returns {string} */
export const paymentText = ({ amount, isShare, unit, when }) =>
  `${amount}${isShare ? "%" : ""}${unit && "/" + unit} ${when}`.trimEnd();

/** @param {string} kind @param {string} entry @returns {string} Empty for one that is not filled in. */
function entryValue(kind, entry) {
  if (kind === "list") return plainEntry(entry.trim());
  if (kind !== "payments" && kind !== "shares") return entry;
  const payment = paymentOf(entry);
  return payment.amount && paymentText({ ...payment, amount: plainNumber(payment.amount, !payment.isShare) });
}

/**
 * The value that a Spec takes, or undefined for an empty field.
 * @param {Control} control @param {string|boolean|string[]|undefined} typed
 * @param {boolean} mayBeLarge See plainNumber.
 * @returns {string|number|boolean|string[]|undefined}
 */
export function specValue({ key, kind }, typed, mayBeLarge = true) {
  if (Array.isArray(typed)) {
    const entries = typed.map(entry => entryValue(kind, entry)).filter(Boolean);
    return entries.length ? entries : undefined;
  }
  if (typeof typed !== "string") return typed || undefined;
  if (["date", "benchmark", "asset"].includes(kind)) return typed.trim() || undefined;
  const isPercent = kind === "percent" || kind === "rate", text = plainNumber(typed, mayBeLarge && !isPercent);
  if (isPercent && isBareNumber(text)) return text + "%";
  if (kind !== "number" || !text || !Number.isFinite(Number(text))) return text || undefined;
  if (Math.abs(text) > Number.MAX_SAFE_INTEGER) throw new Failure({ key, message: "Want at most 15 digits." });
  return Number(text);
}

/**
 * What a field shows for a value of a Spec.
 * @param {Control} control @param {string|number|boolean|string[]} value @returns {string|boolean|string[]}
 */
export function typedValue({ kind }, value) {
  if (kind === "percent" || kind === "rate") return asPercent(value);
  if (kind === "ticks") return value.flatMap(entry => entry.toLowerCase().split(",")).map(entry => entry.trim());
  return typeof value === "number" ? String(value) : value;
}
