const DIGITS = 15;
/** What nearly every stored number is: already short, and with nothing to tidy. */
const TIDY = /^(?:0|-?[1-9]\d*|-?(?:0|[1-9]\d*)\.\d*[1-9])$/;
/** A short fraction as Excel stores it, to 17 digits: 12.300000000000001 or 12.299999999999999. */
const NOISY = /^(?=.{18}$)(?:([1-9]\d*\.\d*[1-9])0{2,}\d|([1-9]\d*\.\d*)([0-8])9{2,}\d)$/;
const NUMBER = /^[+-]?(?:\d+\.?\d*|\.\d+)(?:e[+-]?\d+)?$/i;

/** The value of up to nine digits with no leading zero, or else -1. Most stored values are such, and `Number` is slow. */
export function smallWhole(stored: string): number {
  const { length } = stored;
  if (length === 0 || length > 9 || (length > 1 && stored.charCodeAt(0) === 48)) return -1;
  let value = 0;
  for (let at = 0; at < length; at++) {
    const digit = stored.charCodeAt(at) - 48;
    if (digit < 0 || digit > 9) return -1;
    value = value * 10 + digit;
  }
  return value;
}

/**
 * A stored number to 15 significant digits, which drops the noise of binary fractions, and with no exponent unless it
 * is tiny. A whole number that is stored digit for digit keeps them all. Undefined if the text is no number.
 */
export function numberText(stored: string): string | undefined {
  if (TIDY.test(stored) && (stored.length <= DIGITS || !stored.includes("."))) return stored;
  const short = NOISY.exec(stored);
  if (short) return short[1] ?? short[2] + String.fromCharCode(short[3].charCodeAt(0) + 1);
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
