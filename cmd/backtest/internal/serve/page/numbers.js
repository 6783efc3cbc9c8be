// Numbers as people type them.

/** @param {string} text @returns {boolean} */
export const isBareNumber = text => /^[+-]?(\d+\.?\d*|\.\d+)$/.test(text.trim());

/**
 * Writes 1,5 as 1.5 and 1 000 000 as 1000000, and keeps a unit. What is no number stays as it is.
 * @param {string} typed @param {boolean} mayBeLarge Whether 1,500 is a thousand and a half, and not one and a half.
 * @returns {string}
 */
export function plainNumber(typed, mayBeLarge = false) {
  const [, sign, written, unit = ""] =
    /^([+\-−]?)([\d.,'’\s]*\d[.,]?)\s*(%|bps?|[kmy]|e[+-]?\d+)?$/i.exec(typed.trim()) ?? [];
  if (!written) return typed.trim();
  const [, whole, separator, fraction] =
    /^([1-9]\d{0,2}(?:([.,'’\s])\d{3})(?:\2\d{3})*)([.,]\d*)?$/.exec(written) ?? [];
  const mayBeDecimal = whole && !fraction && whole.split(separator).length === 2 &&
    (separator === "." || separator === "," && !mayBeLarge);
  const isGrouped = whole && !mayBeDecimal && fraction?.[0] !== separator;
  const digits = (isGrouped ? whole.replaceAll(separator, "") + (fraction ?? "") : written).replace(",", ".");
  return isBareNumber(digits) ? sign.replace("−", "-") + digits + unit : typed.trim();
}

/** Gives the decimal commas after an equals sign a point, as in Index=0,2%. @param {string} entry @returns {string} */
export const plainEntry = entry => entry.replace(/=[^=]*$/, value => value.replace(/(?<=\d),(?=\d)/g, "."));
