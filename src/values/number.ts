import { quoted } from "../messages/message.js";
import type { ColumnConventions } from "./column-conventions.js";
import type { Conventions, DecimalMark } from "./conventions.js";
import { type Currency, mayBeSame } from "./currency.js";
import { NOT_A_NUMBER, type NumberParts, numberParts } from "./number-parts.js";
import { MAX_DIGITS, quickNumber, quickSignOf } from "./quick-number.js";
import { isProblem, misfit, type Parsed, type Problem, toInteger } from "./value.js";

const NOT_WHOLE = misfit("is not a whole number.");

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

export function parseInteger(text: string, column: ColumnConventions): Parsed {
  return quickNumber(text, column, true) ?? spelledNumber(text, column, finishInteger);
}

export function parseDecimal(text: string, column: ColumnConventions): Parsed {
  return quickNumber(text, column, false) ?? spelledNumber(text, column, finishDecimal);
}

function spelledNumber(text: string, column: ColumnConventions, finish: Finish): Parsed {
  const parts = numberParts(text);
  if ("kind" in parts) return parts;
  const value = parts.centsMark ? withoutCents(parts, column, finish) : markedNumber(text, parts, column, finish);
  return parts.currency && fits(value) ? inCurrency(value, parts.currency, column) : value;
}

function readWith(mark: DecimalMark, { sign, body, exponent }: NumberParts, finish: Finish): Parsed {
  const match = READINGS[mark].exec(body);
  if (!match) return NOT_A_NUMBER;
  return finish(sign, { whole: match[1].replace(/\D/g, ""), fraction: match[3] ?? "" }, exponent);
}

/** Before `,-` every mark is between groups, so the number reads one way whatever the file's mark is. */
function withoutCents(parts: NumberParts, column: ColumnConventions, finish: Finish): Parsed {
  const { body, centsMark } = parts;
  const own = centsMark === "," ? "," : ".";
  const decimalMark = body.includes(own) ? otherMark(own) : own;
  if (body.includes(decimalMark)) return NOT_A_NUMBER;
  const value = readWith(decimalMark, parts, finish);
  if (!fits(value) || decimalMark !== own) return value;
  column.file.learn({ decimalMark });
  column.agrees ||= column.file.decimalMark === decimalMark;
  return value;
}

const otherMark = (mark: DecimalMark): DecimalMark => (mark === "." ? "," : ".");

function markedNumber(text: string, parts: NumberParts, column: ColumnConventions, finish: Finish): Parsed {
  if (!/[.,]/.test(parts.body)) return readWith(".", parts, finish);
  const { file } = column;
  const settled = file.decimalMark;
  if (settled) {
    const value = readWith(settled, parts, finish);
    // Once a cell has agreed, the other reading matters only to explain a misfit.
    if (column.agrees && fits(value)) return value;
    const fitsOther = fits(readWith(otherMark(settled), parts, finish));
    if (fits(value)) column[fitsOther ? "readsBothWays" : "agrees"] = true;
    if (fits(value) || !fitsOther) return value;
    column.disagree(text);
    const [where, remedy] = column.format.decimalMark
      ? ["column", "change its decimalMark in formats"]
      : ["file", "set the option decimalMark"];
    return misfit(
      `reads only with the other decimal mark, but in this ${where} the decimal mark is '${settled}'. If that is wrong, other cells may be misread too: ${remedy}.`,
    );
  }

  const [point, comma] = [readWith(".", parts, finish), readWith(",", parts, finish)];
  if (point !== NOT_A_NUMBER && comma !== NOT_A_NUMBER)
    return unsettledNumber(point, comma, file, finish === finishInteger);
  const [decimalMark, value] = comma === NOT_A_NUMBER ? ([".", point] as const) : ([",", comma] as const);
  if (!fits(value)) return value;
  file.learn({ decimalMark });
  column.agrees = true;
  return value;
}

function inCurrency(parsed: Parsed, currency: Currency, column: ColumnConventions): Parsed {
  const first = column.currency ?? currency;
  if (mayBeSame(first, currency)) {
    column.currency = first.code ? first : currency;
    if (column.quickSign < 0) column.quickSign = quickSignOf(currency.written);
    return parsed;
  }
  if (parsed === null || isProblem(parsed)) return parsed;
  const reason = `is in ${quoted(currency.written)}, but the column also has ${quoted(first.written)}. Only the figures are stored, and they are not converted.`;
  return { kind: "warning", code: "MIXED_CURRENCY", reason, value: parsed };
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

const MOST_CENT_DIGITS = 4;
const LONGEST_FLOAT = 40;

function significantIn(digits: string): string {
  let end = digits.length;
  while (digits[end - 1] === "0") end--;
  return digits.slice(0, end).replace(/^0+/, "");
}

/** Whether a float prints as these very digits, as when a program wrote it. Then it loses none of them. */
function isSpelling(digits: string, value: number): boolean {
  const printed = (places?: number) => value.toExponential(places).replace(/^-|\.|e.*/g, "");
  if (printed() === digits) return true;
  // C rounds a half to the even digit, where JavaScript rounds it up.
  return (
    digits.length <= LONGEST_FLOAT && (printed(digits.length - 1) === digits || printed(digits.length) === `${digits}5`)
  );
}

const finishDecimal: Finish = (sign, { whole, fraction }, exponent) => {
  const exact = Number(`${sign}0${whole}.${fraction}e${exponent ?? 0}`) + 0;
  const digits = significantIn(whole + fraction);
  const significant = digits.length;
  const size = Math.abs(exact);
  if (size > 1e308 || (significant > 0 && size < 1e-307)) return misfit("is too large or too small for a decimal.");
  if (significant <= MAX_DIGITS) return exact;
  // Sums keep 15 digits, so an amount whose cents lie past those is still told.
  if ((exponent !== undefined || fraction.length > MOST_CENT_DIGITS) && isSpelling(digits, exact)) return exact;
  const value = Number(exact.toPrecision(MAX_DIGITS));
  const reason = `has more than ${MAX_DIGITS} significant digits, and was rounded to ${value}.`;
  return { kind: "warning", code: "DIGITS_DROPPED", reason, value };
};
