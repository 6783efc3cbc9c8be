// From a job.Spec to the page's state: that of the command line, or of a TOML file that was dropped.

import { addCard, cardReference, hasShares, ownTerms } from "./cards.js";
import { addFile, roleOf, setRole } from "./roles.js";
import { controlOf, controls, known, state } from "./state.js";
import { typedValue } from "./values.js";
import { asPercent } from "./weights.js";

/** @typedef {import("./server.js").Spec} Spec @typedef {import("./state.js").Card} Card */

/**
 * Cuts a strategy's arguments into keys and values. A comma belongs to a name if a space follows it, and to a
 * band if a percentage does.
 * @param {string} written @returns {[string, string][]}
 */
function pairsIn(written) {
  const pieces = written.split(/(?<!\bband=[^,=]*(?=,\s*[\d.]+%(?:,|$))|(?:^|,)[^,=]*(?=, )),/).filter(Boolean);
  return pieces.map(piece => /^(.*)=(.*)$/s.exec(piece)?.slice(1) ?? [piece, ""]).map(pair => pair.map(s => s.trim()));
}

/** Gives a card a key of its strategy's arguments. @param {Card} card @param {string} key @param {string} value */
function takeArgument(card, key, value) {
  const modifier = known.modifiers.find(control => control.key === key);
  const isTiming = card.strategy === "glide" && ["years", "after"].includes(key);
  if (key === "name") card.name ||= value;
  else if (ownTerms.includes(key)) card.terms[key] = typedValue(controlOf(key), value);
  else if (modifier) card.options[key] = key === "assets" ? value.split("+") : typedValue(modifier, value);
  else if (card.strategy === "account") card.file = card.file ? `${card.file},${key}` : value;
  else if (hasShares(card) && !isTiming) {
    const [weight, last = weight] = value.split("..").map(asPercent);
    card.rows.push({ asset: key, weight, last });
  } else if ("of" in card.options) card.options.of += `,${key}=${value}`;
  else if (/^of=/i.test(key)) card.options.of = `${key.slice("of=".length)}=${value}`;
  else card.options[key.toLowerCase()] = value;
}

/**
 * Makes a card of a job.Portfolio. What is no strategy is an asset, held alone.
 * @param {Object} portfolio @returns {Card}
 */
function addPortfolio(portfolio) {
  const [, typed, rest = ""] = /^\s*([^:]*?)\s*(?::(.*))?$/s.exec(portfolio.strategy), name = typed.toLowerCase();
  const isStrategy = ["account", "all", "best-fixed"].includes(name) || known.strategies.some(s => s.name === name);
  const rows = isStrategy ? [] : [{ asset: typed, weight: "100" }];
  const card = addCard(isStrategy ? name : "crp", { name: portfolio.name ?? "", rows });
  for (const key of ownTerms.filter(key => key in portfolio)) {
    card.terms[key] = typedValue(controlOf(key), portfolio[key]);
  }
  for (const [key, value] of pairsIn(rest)) takeArgument(card, key, value);
  return card;
}

/** @param {Spec} spec */
function takeRows(spec) {
  const named = spec.portfolio ?? [], isNamed = name => named.some(p => p.name === name);
  const asked = (spec.strategy ?? [])
    .flatMap(text => text.includes(":") || isNamed(text) ? text : text.split(/\s*,\s*/));
  const blends = [...asked, ...named.map(p => p.strategy)].filter(text => /^\s*blend/i.test(text));
  const isUsed = name => asked.includes(name) || spec.benchmark === name || blends.some(text => text.includes(name));
  named.filter(p => !p["only-by-name"] || isUsed(p.name)).forEach(addPortfolio);
  const isShownAnyway = name => name === "best-fixed" || name === "bah" && !spec.benchmark && state.cards.length > 0;
  for (const strategy of asked) {
    if (!isNamed(strategy) && !isShownAnyway(strategy)) addPortfolio({ strategy });
  }
  const reference = name => state.cards.filter(card => card.name && card.name === name).map(cardReference)[0] ?? name;
  for (const { rows } of state.cards.filter(card => card.strategy === "blend")) {
    rows.forEach(row => { row.asset = reference(row.asset); });
  }
  state.values.benchmark = reference(spec.benchmark);
  state.untouched = !state.cards.length;
  state.withBest = !spec["hide-best"];
}

/** Gives each file the settings of all prices, then those of its folder, and then its own. @param {Spec} spec */
function takeFileSettings(spec) {
  const ofReader = known.sections.filter(section => section.scope === "file").flatMap(section => section.controls);
  const general = Object.fromEntries(ofReader.filter(({ key }) => key in spec).map(({ key }) => [key, spec[key]]));
  const { encoding, decimal } = general, clean = path => path.replaceAll("\\", "/").replace(/^\.\/|\/$/g, "");
  const givenFor = path => spec.file?.find(other => clean(other.path) === path);
  for (const file of state.files) {
    const name = clean(file.name), { path, ...own } = givenFor(name) ?? givenFor(name.replace(/\/[^/]*$/, "")) ?? {};
    file.settings = { ...{ prices: general, holdings: { encoding, decimal } }[roleOf(file.name)], ...own };
  }
}

/** Replaces all that is set. The files stay, but only those that the Spec names are used. @param {Spec} spec */
export function takeSpec(spec) {
  Object.assign(state, {
    prices: [], waiting: [], values: {}, cards: [], fittedTo: null, ordersCard: 0, reportView: null,
  });
  for (const control of controls().filter(({ key }) => key in spec)) {
    state.values[control.key] = typedValue(control, spec[control.key]);
  }
  state.values.holdings = [spec.holdings ?? [], spec["add-holdings"] ?? []].flat();
  takeRows(spec);
  if (state.untouched) state.values.missing ??= "held"; // for the weights that are yet to be typed
  state.prices = spec.files ?? [];
  state.waiting = [...state.prices];
  takeFileSettings(spec);
}

/** Opens on what the command line asked for. @param {Spec} spec @param {import("./server.js").KnownFile[]} files */
export function takeCommandLine(spec, files) {
  files.forEach(addFile);
  const isBeside = ({ role }) => role && role !== "prices";
  takeSpec({ ...spec, files: spec.files?.filter(name => !isBeside(files.find(file => file.name === name))) });
  for (const { name, role } of files.filter(isBeside)) {
    const isFree = Array.isArray(state.values[role]) || !state.values[role];
    if (isFree && roleOf(name) === "unused") setRole(name, role);
  }
}
