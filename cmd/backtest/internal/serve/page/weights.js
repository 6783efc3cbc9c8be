// The arithmetic of the boxes for weights, in percent.

import { isBareNumber, plainNumber } from "./numbers.js";

/** @typedef {import("./state.js").Row} Row */

/** @param {number} percent @returns {number} */
const tidy = percent => Number(percent.toFixed(8));

/** @param {number[]} values @returns {number} */
const sum = values => tidy(values.reduce((a, b) => a + b, 0));

/** @param {string} typed @returns {number} NaN unless it is a number. */
function parse(typed) {
  const plain = plainNumber(typed).replace(/%$/, "");
  return isBareNumber(plain) ? Number(plain) : NaN;
}

/**
 * Rounds shares to hundredths, and gives the largest what makes their total.
 * @param {number[]} shares @param {number} total @returns {number[]}
 */
function roundTo(shares, total) {
  const rounded = shares.map(share => Number(share.toFixed(2))), largest = rounded.indexOf(Math.max(...rounded));
  return rounded.map((share, k) => k === largest ? tidy(share + total - sum(rounded)) : share);
}

/** @param {Row} row @returns {boolean} */
export const isCash = row => row.asset === "cash";

/**
 * Each row's weight, and their total. The empty rows share what the others leave, and only cash goes below zero for it.
 * @param {Row[]} rows @returns {{weights: number[], total: number}}
 */
export function resolve(rows) {
  const isEmpty = row => row.weight.trim() === "", empty = rows.filter(isEmpty);
  const left = Math.max(empty.every(isCash) ? -Infinity : 0, tidy(100 - sum(rows.map(row => parse(row.weight) || 0))));
  const shares = roundTo(empty.map(() => left / empty.length), left);
  const weights = rows.map(row => isEmpty(row) ? shares.shift() : parse(row.weight));
  return { weights, total: sum(weights) };
}

/** Thirds may be typed as 33.3, as on the command line. @param {number} total @returns {boolean} */
export const isWhole = total => Math.abs(total - 100) <= 0.1001;

/** The same rows, with weights that sum to 100. @param {Row[]} rows @returns {Row[]} */
export function scaled(rows) {
  const { weights, total } = resolve(rows), shares = roundTo(weights.map(weight => 100 * weight / total), 100);
  return rows.map((row, k) => ({ ...row, weight: String(shares[k]) }));
}

/** Turns 0.6, 60% or 6000bp into "60". Anything else stays. @param {string} written @returns {string} */
export function asPercent(written) {
  const [, digits, unit] = /^([+-]?[\d.]+(?:e[+-]?\d+)?)\s*(%|bps?)?$/i.exec(written.trim()) ?? [];
  return isNaN(digits) ? written : String(tidy(unit === "%" ? +digits : unit ? digits / 100 : digits * 100));
}
