import type { DateOrder } from "../generated/schema.js";
import { codeAt } from "./code-at.js";
import type { ColumnConventions } from "./column-conventions.js";
import { namedDay } from "./named-day.js";
import { misfit, type Problem } from "./value.js";

export const NOT_A_DATE = misfit("is not a date. Write it like 2024-03-25.");
const NO_SUCH_DAY = misfit("is not a day of the calendar.");
const DAYS = [0, 31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];
export const ORDER_WORDS: Record<DateOrder, string> = { DMY: "day first", MDY: "month first", YMD: "year first" };

export function dayExists(year: number, month: number, day: number): boolean {
  if (year < 1 || month < 1 || month > 12 || day < 1) return false;
  return day <= DAYS[month] || (month === 2 && day === 29 && year % 4 === 0 && (year % 100 !== 0 || year % 400 === 0));
}

function digitsAt(text: string, from: number, to: number): number {
  let value = 0;
  for (let at = from; at < to; at++) {
    const digit = codeAt(text, at) - 48;
    if (digit < 0 || digit > 9) return -1;
    value = value * 10 + digit;
  }
  return value;
}

/** The common case, by character code. */
export function isIsoDay(text: string): boolean {
  if (text.length !== 10 || codeAt(text, 4) !== 45 || codeAt(text, 7) !== 45) return false;
  return dayExists(digitsAt(text, 0, 4), digitsAt(text, 5, 7), digitsAt(text, 8, 10));
}

const USUAL_LATEST_YEAR = 2068;

/** A day as ISO 8601, and whether its year had only two digits. */
export interface Day {
  readonly iso: string;
  readonly isShort: boolean;
}

function isoDay(year: string, month: string, day: string, { format }: ColumnConventions): string | undefined {
  const { latestYear = USUAL_LATEST_YEAR } = format;
  const fullYear = year.length === 2 ? latestYear - ((latestYear - Number(year)) % 100) : year;
  const iso = `${fullYear}-${month.padStart(2, "0")}-${day.padStart(2, "0")}`;
  return isIsoDay(iso) ? iso : undefined;
}

const YEAR_FIRST = /^(\d{4})([-/.]) ?(\d\d?)\2 ?(\d\d?)\.?$/;
const COMPACT = /^(\d{4})()(\d\d)(\d\d)$/;
const EAST_ASIAN = /^(\d{4}) ?([年년]) ?(\d\d?) ?[月월] ?(\d\d?) ?[日일]$/;
const YEAR_LAST = /^(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4}|\d\d)$/;

/** Reads a date that has no time. */
export function parseDay(text: string, column: ColumnConventions): Day | Problem {
  const numeric = YEAR_LAST.exec(text);
  if (numeric) {
    const iso = orderedDay(numeric, column);
    return typeof iso === "string" ? { iso, isShort: numeric[4].length === 2 } : iso;
  }
  const first = YEAR_FIRST.exec(text) ?? COMPACT.exec(text) ?? EAST_ASIAN.exec(text);
  const parts = first ? { year: first[1], month: first[3], day: first[4] } : namedDay(text);
  if (!parts) return NOT_A_DATE;
  const iso = isoDay(parts.year, parts.month, parts.day, column);
  return iso ? { iso, isShort: parts.year.length === 2 } : NO_SUCH_DAY;
}

function orderedDay([text, first, separator, second, third]: string[], column: ColumnConventions): string | Problem {
  const readings = {
    DMY: isoDay(third, second, first, column),
    MDY: isoDay(third, first, second, column),
    YMD: third.length === 2 ? isoDay(first, second, third, column) : undefined,
  };
  const settled = column.file.dateOrder;
  const day = settled ? inOrder(text, readings, settled, column) : inNoOrder(readings, separator, column);
  if (typeof day !== "string") {
    if (day !== NO_SUCH_DAY || !readings.YMD) return day;
    return misfit(`is a date only if the year comes first. If it does, set the option dateOrder to YMD.`);
  }
  if (!readings.YMD) column.shortDates = undefined;
  else if (column.shortDates) {
    column.shortDates.asRead.add(day);
    column.shortDates.yearFirst.add(readings.YMD);
  }
  return day;
}

type Readings = Record<DateOrder, string | undefined>;

function inOrder(text: string, readings: Readings, order: DateOrder, column: ColumnConventions): string | Problem {
  const day = readings[order];
  const other = order !== "DMY" && readings.DMY ? "DMY" : order !== "MDY" && readings.MDY ? "MDY" : undefined;
  if (day) {
    if (!other) column.agrees = true;
    else if (readings[other] !== day) column.readsBothWays = true;
    return day;
  }
  if (!other) return NO_SUCH_DAY;
  if (order !== "YMD") column.disagree(text);
  const remedy = column.format.dateOrder ? "change its dateOrder in formats" : "set the option dateOrder";
  return misfit(
    `reads only ${ORDER_WORDS[other]}, but the dates here are ${ORDER_WORDS[order]}. If that is wrong, other dates may be misread too: ${remedy}.`,
  );
}

function inNoOrder(readings: Readings, separator: string, column: ColumnConventions): string | Problem {
  const { DMY: dayFirst, MDY: monthFirst } = readings;
  const { file } = column;
  if (dayFirst === monthFirst) return dayFirst ?? NO_SUCH_DAY;
  if (!dayFirst || !monthFirst) {
    file.learn({ dateOrder: dayFirst ? "DMY" : "MDY" });
    column.agrees = true;
    return dayFirst ?? monthFirst ?? NO_SUCH_DAY;
  }
  const assumed = file.assumed && (file.assumed.dateOrder ?? (separator === "." ? "DMY" : undefined));
  if (assumed) {
    file.used.dateOrder = assumed;
    return readings[assumed] ?? NO_SUCH_DAY;
  }
  const reason = `is ${dayFirst} if the day comes first and ${monthFirst} if the month does, and nothing in the file tells which. Set the option dateOrder to DMY or MDY.`;
  return { kind: "ambiguous", code: "AMBIGUOUS_DATE", reason };
}
