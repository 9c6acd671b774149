const DIGITS = 15;
/** What nearly every stored number is: already short, and with nothing to tidy. */
const TIDY = /^(?:0|-?[1-9]\d*|-?(?:0|[1-9]\d*)\.\d*[1-9])$/;
const NUMBER = /^[+-]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?$/i;

/**
 * A stored number to 15 significant digits, which drops the noise of binary fractions, and with no exponent unless it
 * is tiny. A whole number that is stored digit for digit keeps them all. Undefined if the text is no number.
 */
export function numberText(stored: string): string | undefined {
  if (TIDY.test(stored) && (stored.length <= DIGITS || !stored.includes("."))) return stored;
  const value = NUMBER.test(stored) ? Number(stored) : Number.NaN;
  if (!Number.isFinite(value)) return undefined;
  const shortest = String(value);
  if (Number.isSafeInteger(value) || (shortest.length <= DIGITS && !shortest.includes("e"))) return shortest;
  const rounded = value.toPrecision(DIGITS);
  const [, sign, first, others, exponent] = /^(-?)(\d)\.(\d+)e([+-]\d+)$/.exec(rounded) ?? [];
  if (exponent === undefined || Number(exponent) < -30) return String(Number(rounded));
  const digits = (first + others).replace(/0+$/, "");
  const power = Number(exponent);
  return power > 0 ? sign + digits.padEnd(power + 1, "0") : `${sign}0.${"0".repeat(-power - 1)}${digits}`;
}

/** Whether a whole number looks like a long id of which a spreadsheet kept only the first 15 digits. */
export const isCutShort = (text: string): boolean =>
  text.length > DIGITS && /^\d{15}0+$/.test(text) && /[1-9]/.test(text.slice(DIGITS - 3, DIGITS));

/** A whole number as a format of so many zeros shows it. */
export function padded(text: string, digits: number): string {
  if (!/^-?\d+$/.test(text)) return text;
  return text[0] === "-" ? `-${text.slice(1).padStart(digits, "0")}` : text.padStart(digits, "0");
}
