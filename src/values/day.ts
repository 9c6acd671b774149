import type { DateOrder } from "../generated/schema.js";
import { codeAt } from "./code-at.js";
import type { Conventions } from "./conventions.js";
import { misfit, type Problem } from "./value.js";

export const NOT_A_DATE = misfit("is not a date. Write it like 2024-03-25.");
const NO_SUCH_DAY = misfit("is not a day of the calendar.");
const DAYS = [0, 31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31];
const ORDER_WORDS: Record<DateOrder, string> = { DMY: "day first", MDY: "month first", YMD: "year first" };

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

function isoDay(year: string, month: string, day: string): string | undefined {
  const fullYear = year.length === 2 ? (year < "69" ? "20" : "19") + year : year;
  const iso = `${fullYear}-${month.padStart(2, "0")}-${day.padStart(2, "0")}`;
  return isIsoDay(iso) ? iso : undefined;
}

/** Reads a date that has no time, and gives it as ISO 8601. */
export function parseDay(text: string, conventions: Conventions): string | Problem {
  const yearFirst = /^(\d{4})([-/.])(\d\d?)\2(\d\d?)$/.exec(text) ?? /^(\d{4})()(\d\d)(\d\d)$/.exec(text);
  if (yearFirst) return isoDay(yearFirst[1], yearFirst[3], yearFirst[4]) ?? NO_SUCH_DAY;
  const numeric = /^(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4}|\d\d)$/.exec(text);
  return numeric ? orderedDay(numeric, conventions) : namedDay(text);
}

function orderedDay([, first, separator, second, third]: string[], conventions: Conventions): string | Problem {
  const read = (order: DateOrder): string | undefined => {
    if (order === "YMD") return isoDay(first, second, third);
    return order === "DMY" ? isoDay(third, second, first) : isoDay(third, first, second);
  };
  const [dayFirst, monthFirst] = [read("DMY"), read("MDY")];
  const settled = conventions.dateOrder;
  if (settled) {
    const day = read(settled);
    if (day || !(dayFirst ?? monthFirst)) return day ?? NO_SUCH_DAY;
    const other = ORDER_WORDS[dayFirst ? "DMY" : "MDY"];
    return misfit(
      `reads only ${other}, but the dates here are ${ORDER_WORDS[settled]}. If that is wrong, other dates may be misread too: set the option dateOrder.`,
    );
  }
  if (dayFirst === monthFirst) return dayFirst ?? NO_SUCH_DAY;
  if (!dayFirst || !monthFirst) {
    conventions.learn({ dateOrder: dayFirst ? "DMY" : "MDY" });
    return dayFirst ?? monthFirst ?? NO_SUCH_DAY;
  }
  const assumed = conventions.assumed && (conventions.assumed.dateOrder ?? (separator === "." ? "DMY" : undefined));
  if (assumed) {
    conventions.used.dateOrder = assumed;
    return read(assumed) ?? NO_SUCH_DAY;
  }
  const reason = `is ${dayFirst} if the day comes first and ${monthFirst} if the month does, and nothing in the file tells which. Set the option dateOrder to DMY or MDY.`;
  return { kind: "ambiguous", code: "AMBIGUOUS_DATE", reason };
}

const WEEKDAY = /^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? /i;
const DAY_THEN_NAME = /^(?<day>\d\d?)(?:st|nd|rd|th|\.)?[-/ ]?(?<name>\p{L}+)\.?,?[-/ ]?(?<year>\d{4}|\d\d)$/u;
const NAME_THEN_DAY = /^(?<name>\p{L}+)\.?[-/ ](?<day>\d\d?)(?:st|nd|rd|th)?(?:, ?|[-/ ])(?<year>\d{4}|\d\d)$/u;
const YEAR_THEN_NAME = /^(?<year>\d{4})[-/ ](?<name>\p{L}+)\.?[-/ ](?<day>\d\d?)$/u;

function namedDay(text: string): string | Problem {
  const bare = text.replace(WEEKDAY, "");
  const parts = (DAY_THEN_NAME.exec(bare) ?? NAME_THEN_DAY.exec(bare) ?? YEAR_THEN_NAME.exec(bare))?.groups;
  const month = parts && monthNumbers().get(parts.name.toLowerCase());
  return parts && month ? (isoDay(parts.year, month, parts.day) ?? NO_SUCH_DAY) : NOT_A_DATE;
}

let months: Map<string, string> | undefined;

/** No name in these languages means one month in one and another month in another. */
function monthNumbers(): Map<string, string> {
  if (months) return months;
  months = new Map([["mrz", "3"]]);
  for (const locale of ["en", "de", "fr", "es", "it", "nl", "pt"]) {
    for (const month of ["long", "short"] as const) {
      const format = new Intl.DateTimeFormat(locale, { month, timeZone: "UTC" });
      for (let index = 0; index < 12; index++) {
        months.set(format.format(Date.UTC(2000, index)).toLowerCase().replace(".", ""), String(index + 1));
      }
    }
  }
  return months;
}
