import type { Conventions, DecimalMark } from "./conventions.js";
import { MAX_DIGITS, quickNumber } from "./quick-number.js";
import { isProblem, misfit, type Parsed, type Problem, toInteger } from "./value.js";

const CURRENCIES = new Set([...Intl.supportedValuesOf("currency"), "kr", "kr.", "zł", "Kč", "Ft", "Fr.", "lei"]);
// These are units too.
for (const code of ["KGS", "CUP"]) CURRENCIES.delete(code);
const NOT_A_NUMBER = misfit("is not a number.");
const NOT_WHOLE = misfit("is not a whole number.");

/** What stands before the digits, the digits with their marks, an exponent, and what stands after. */
const PARTS = /^([^\d.,]*(?:\.\s)?)([.,]?\d(?:[\d.,'’\s]*\d)?[.,]?)(?:[eE]([+-]?\d{1,3}))?(\D*)$/;

/** With each decimal mark: digits in groups of three, or of two as in India, then the fraction. */
const READINGS: Record<DecimalMark, RegExp> = {
  ".": /^(\d*|[1-9]\d{0,2}([,'’\s])\d{3}(?:\2\d{3})*|[1-9]\d?(?:,\d\d)+,\d{3})(?:\.(\d*))?$/,
  ",": /^(\d*|[1-9]\d{0,2}([.'’\s])\d{3}(?:\2\d{3})*)(?:,(\d*))?$/,
};

interface Digits {
  whole: string;
  fraction: string;
}

type Finish = (sign: string, digits: Digits, exponent: string | undefined) => Parsed;

export function parseInteger(text: string, conventions: Conventions): Parsed {
  return quickNumber(text, conventions.decimalMark, true) ?? spelledNumber(text, conventions, finishInteger);
}

export function parseDecimal(text: string, conventions: Conventions): Parsed {
  return quickNumber(text, conventions.decimalMark, false) ?? spelledNumber(text, conventions, finishDecimal);
}

function spelledNumber(text: string, conventions: Conventions, finish: Finish): Parsed {
  const parts = text.length <= 400 ? PARTS.exec(text) : null;
  const sign = parts ? signOf(parts[1], parts[4]) : undefined;
  if (!parts || sign === undefined) return NOT_A_NUMBER;
  const [, , body, exponent] = parts;
  const read = (mark: DecimalMark): Parsed => {
    const match = READINGS[mark].exec(body);
    if (!match) return NOT_A_NUMBER;
    return finish(sign, { whole: match[1].replace(/\D/g, ""), fraction: match[3] ?? "" }, exponent);
  };

  const settled = conventions.decimalMark;
  if (settled) {
    const value = read(settled);
    if (fits(value) || !fits(read(settled === "." ? "," : "."))) return value;
    return misfit(
      `reads only with the other decimal mark, but in this file the decimal mark is '${settled}'. If that is wrong, other cells may be misread too: set the option decimalMark.`,
    );
  }

  const [point, comma] = [read("."), read(",")];
  if (!/[.,]/.test(body)) return point;
  if (point === NOT_A_NUMBER || comma === NOT_A_NUMBER) {
    const [decimalMark, value] = comma === NOT_A_NUMBER ? ([".", point] as const) : ([",", comma] as const);
    if (fits(value)) conventions.learn({ decimalMark });
    return value;
  }
  return unsettledNumber(point, comma, conventions, finish === finishInteger);
}

function unsettledNumber(point: Parsed, comma: Parsed, conventions: Conventions, isWhole: boolean): Parsed {
  const decimalMark = conventions.assumed?.decimalMark;
  if (decimalMark) {
    conventions.used.decimalMark = decimalMark;
    const [value, other] = decimalMark === "." ? [point, comma] : [comma, point];
    if (isWhole && typeof value === "number" && typeof other === "number" && Math.abs(value) < Math.abs(other)) {
      const reason = `was read as ${value}, but may mean ${other}. If it does, set the option decimalMark.`;
      return { kind: "warning", code: "AMBIGUOUS_NUMBER", reason, value };
    }
    if (fits(value) || !fits(other)) return value;
    return misfit(`is not a whole number when the decimal mark is '${decimalMark}'. If it is not, set decimalMark.`);
  }
  if (!fits(point) && !fits(comma)) return point;
  if (conventions.assumed && fits(point) !== fits(comma)) return fits(point) ? point : comma;
  const reason = `is ${point} if the decimal mark is '.' and ${comma} if it is ',', and nothing in the file tells which. Set the option decimalMark.`;
  return { kind: "ambiguous", code: "AMBIGUOUS_NUMBER", reason };
}

const fits = (parsed: Parsed): boolean => !isProblem(parsed) || parsed.kind === "warning";

/** The sign that the text around the digits gives, or undefined if that is more than a sign and a currency. */
function signOf(before: string, after: string): string | undefined {
  if (before === "" && after === "") return "";
  const isCurrency = (word: string) => CURRENCIES.has(word) || /^[A-Z]{0,2}(?!¢)\p{Sc}$/u.test(word);
  const around = `${before}#${after}`;
  const words = around.split(/[\s()+\-−#]+/).filter(Boolean);
  if (words.length > 1 || !words.every(isCurrency)) return undefined;
  const signs = around.replace(/[^()+\-−#]/g, "").replace("−", "-");
  if (signs === "#" || signs === "+#") return "";
  return signs === "-#" || signs === "#-" || signs === "(#)" ? "-" : undefined;
}

const SHORTENED: Problem = misfit(
  "has an exponent. Spreadsheets write long numbers that way and lose their last digits, so send all the digits.",
);

const finishInteger: Finish = (sign, { whole, fraction }, exponent) => {
  if (exponent !== undefined) return SHORTENED;
  if (/[1-9]/.test(fraction)) return NOT_WHOLE;
  if (whole.length <= MAX_DIGITS) return Number(`${sign}0${whole}`) + 0;
  const value = BigInt(sign + whole);
  return BigInt.asIntN(64, value) === value ? toInteger(value) : misfit("is too large for a whole number of 64 bits.");
};

const finishDecimal: Finish = (sign, { whole, fraction }, exponent) => {
  const exact = Number(`${sign}0${whole}.${fraction}e${exponent ?? 0}`) + 0;
  const significant = (whole + fraction).replace(/^0+|0+$/g, "").length;
  const size = Math.abs(exact);
  if (size > 1e308 || (significant > 0 && size < 1e-307)) return misfit("is too large or too small for a decimal.");
  if (significant <= MAX_DIGITS) return exact;
  const value = Number(exact.toPrecision(MAX_DIGITS));
  const reason = `has more than ${MAX_DIGITS} significant digits, and was rounded to ${value}.`;
  return { kind: "warning", code: "DIGITS_DROPPED", reason, value };
};
