// Numbers: unpacking, writing, and the ticks of an axis.
const data = JSON.parse(document.getElementById("data").textContent);

/** Reads what data.go packs. @param {string} text @param {number} step @returns {number[]} */
function unpack(text, step) {
  const letters = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_", values = [];
  let code = 0, weight = 1, whole = 0;
  for (const letter of text) {
    const digit = letters.indexOf(letter);
    code += weight * (digit % 32);
    weight *= 32;
    if (digit >= 32) continue;
    if (code > 1) whole += code % 2 ? (1 - code) / 2 : code / 2 - 1;
    values.push(code > 1 ? whole * step : code ? -Infinity : NaN);
    [code, weight] = [0, 1];
  }
  return values;
}

const times = data.times.map(text => unpack(text, data.tick));

/** The index of the first value that is at least x. @param {number[]} values @param {number} x @returns {number} */
function search(values, x) {
  let low = 0;
  for (let high = values.length; low < high;) {
    const middle = (low + high) >> 1;
    if (values[middle] < x) low = middle + 1; else high = middle;
  }
  return low;
}

/** @param {number} v @param {number} step @returns {string} */
function decimal(v, step) {
  const digits = Math.min(12, Math.max(0, Math.ceil(-Math.log10(step) - 1e-9)));
  if (Math.abs(v) >= 1e12) return (v < 0 ? "−" : "") + exponential(Math.log(Math.abs(v)));
  return (Math.abs(v) < step / 2 ? 0 : v).toLocaleString("en", { minimumFractionDigits: digits, maximumFractionDigits: digits }).replace("-", "−");
}

/**
 * Writes exp(log) to four digits, even past a float.
 * @param {number} log @param {number} plain the most digits in full @returns {string}
 */
function exponential(log, plain = 7) {
  const power = Math.floor(log / Math.LN10 + 2e-5);
  if (log === -Infinity) return "0";
  if (power >= -3 && power < plain) return Math.exp(log).toLocaleString("en", { maximumSignificantDigits: 4 });
  const multiple = Number(Math.exp(log - power * Math.LN10).toFixed(3));
  return (multiple === 1 ? "" : multiple + "×") + "10" + [...String(power)].map(c => "⁰¹²³⁴⁵⁶⁷⁸⁹"[c] ?? "⁻").join("");
}

/** @param {number} v @param {string} unit @param {number} step @returns {string} */
function written(v, unit, step) {
  if (unit === "logarithm") return exponential(v);
  return unit === "percent" ? decimal(100 * v, 100 * step) + "%" : decimal(v, step);
}

/** @param {number} x @returns {string} */
function moment(x) {
  if (!data.dated) return "Period " + decimal(x, 1);
  return new Date(1000 * x).toISOString().replace("T", " ").replace(/( 00:00:00)?(\.000)?Z$/, "");
}

/** The least of 1, 2, 5, 10, … that is at least v. @param {number} v @returns {number} */
function round(v) {
  const power = 10 ** Math.floor(Math.log10(v));
  return [1, 2, 5, 10].find(m => m * power >= v * (1 - 1e-9)) * power;
}

/** @param {number} low @param {number} high @param {number} step @returns {number[]} */
function multiples(low, high, step) {
  const first = Math.ceil(low / step);
  return Array.from({ length: Math.min(50, Math.floor(high / step) - first + 1) }, (_, k) => (first + k) * step);
}

/** Writes money as 500, 20k or 1.5M. @param {number} v @returns {string} */
function amount(v) {
  if (v >= 1e15) return exponential(Math.log(v), 5);
  return v.toLocaleString("en", { notation: "compact", maximumSignificantDigits: 6 }).replace("K", "k").replace("-", "−");
}

/** @param {number} low @param {number} high @param {string} unit @param {boolean} [money] @returns {[number, string][]} */
function valueTicks(low, high, unit, money) {
  const decades = (high - low) / Math.LN10;
  if (unit !== "logarithm") {
    const step = round((high - low) / 7);
    return multiples(low, high, step).map(v => [v, money ? amount(v) : written(v, unit, step)]);
  }
  let logs = multiples(low - Math.LN10, high, Math.max(1, round(decades / 7)) * Math.LN10);
  if (decades < 0.8) {
    const base = Math.floor(low / Math.LN10) * Math.LN10, from = Math.exp(low - base), to = Math.exp(high - base);
    logs = multiples(from, to, Math.max(0.001, round((to - from) / 7))).map(v => base + Math.log(v));
  } else if (decades < 3) {
    logs = logs.flatMap(v => [v, v + Math.LN2, v + Math.log(5)]);
  }
  return logs.filter(v => v >= low && v <= high).map(v => [v, money ? amount(Math.exp(v)) : exponential(v, high > 5 * Math.LN10 ? 1 : 5)]);
}

/** @param {number} low @param {number} high @param {number} room @returns {[number, string][]} */
function timeTicks(low, high, room) {
  const day = 86400, least = (high - low) / room;
  if (!data.dated) return multiples(low, high, Math.max(1, round(least))).map(v => [v, decimal(v, 1)]);
  const step = [1, 10, 60, 600, 3600, 6 * 3600, day, 2 * day, 7 * day, 14 * day].find(s => s >= Math.max(least, data.tick));
  if (step) return multiples(low, high, step).map(v => [v, step >= day ? moment(v) : new Date(1000 * v).toISOString().slice(11, step < 60 ? 19 : 16)]);
  const months = [1, 2, 3, 6].find(m => m * 30.44 * day >= least) ?? 12 * Math.max(1, round(least / 365.25 / day));
  const monthOf = x => 12 * new Date(1000 * x).getUTCFullYear() + new Date(1000 * x).getUTCMonth();
  return multiples(monthOf(low), monthOf(high), months).map(m => new Date(0).setUTCFullYear(0, m, 1) / 1000)
    .filter(x => x >= low).map(x => [x, moment(x).slice(0, months < 12 ? 7 : 4)]);
}

// Elements. Names only ever become text nodes.

/** @param {string} tag @param {Object<string, string|number>} attributes @param {...(Node|string)} children @returns {Element} */
function make(tag, attributes, ...children) {
  const drawn = ["svg", "g", "path", "text"].includes(tag);
  const element = drawn ? document.createElementNS(document.querySelector("svg").namespaceURI, tag) : document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.append(...children);
  return element;
}

const tip = document.getElementById("tip");

/** On a phone a chart's values stand beneath it, or else above it, and not on it. @param {DOMRect} plot */
function moveTipOff({ top, bottom }) {
  const { height } = tip.getBoundingClientRect(), isNarrow = matchMedia("(max-width: 34rem)").matches;
  if (isNarrow) tip.style.top = (bottom + height + 8 < innerHeight ? bottom + 4 : Math.max(4, top - height - 4)) + "px";
}

/** Shows the tip beside a place in the window. @param {number} x @param {number} y @param {...(Node|string)} content */
function showTip(x, y, ...content) {
  tip.replaceChildren(...content);
  tip.hidden = false;
  tip.style.left = "0";
  const { width, height } = tip.getBoundingClientRect(), room = document.documentElement.clientWidth;
  tip.style.left = Math.max(4, x + 20 + width < room ? x + 16 : x - 16 - width) + "px";
  tip.style.top = Math.max(4, Math.min(y + 12, innerHeight - height - 4)) + "px";
}
