import type { ColumnConventions } from "./column-conventions.js";
import type { Moment } from "./moment.js";
import { offsetIn } from "./timezone.js";
import { misfit, type Problem } from "./value.js";

// Dates that are written as a count: of days in a spreadsheet, or of seconds or milliseconds since 1970.

const DAY = 86_400_000;
const COUNT = /^(-?\d{1,16})(?:[.,](\d{1,20}))?$/;
const EXCEL_ZERO = Date.UTC(1899, 11, 30);
/** Spreadsheets count a 29 February 1900, which never was. */
const FALSE_LEAP_DAY = 60;
const FIRST = Date.parse("0001-01-02T00:00:00Z");
const LAST = Date.parse("9999-12-31T23:59:59.999Z");

/** Reads a count as the column's `dates` says. Undefined if the cell is none, or is a date such as 20240325. */
export function countedMoment(text: string, { format, file }: ColumnConventions): Moment | Problem | undefined {
  const [, whole, fraction = ""] = COUNT.exec(text) ?? [];
  if (whole === undefined || (format.dates === "excel" && whole.length === 8)) return undefined;
  const count = Number(`${whole}.${fraction}`);
  if (format.dates === "excel") {
    if (count < 1 || Math.floor(count) === FALSE_LEAP_DAY) return misfit("is not a day of the calendar.");
    // Fewer than eight decimals of a day cannot tell milliseconds apart.
    const step = fraction.length < 8 ? 1000 : 1;
    const days = count < FALSE_LEAP_DAY ? count + 1 : count;
    return momentAt(EXCEL_ZERO + Math.round((days * DAY) / step) * step, undefined, false);
  }
  const places = format.dates === "unix" ? 3 : 0;
  const instant = Number(whole + fraction.slice(0, places).padEnd(places, "0"));
  const offset = instant >= FIRST && instant <= LAST ? offsetIn(file.timezone, instant) : 0;
  return momentAt(instant + offset, offset, /[1-9]/.test(fraction.slice(places)));
}

function momentAt(clock: number, offset: number | undefined, finer: boolean): Moment | Problem {
  if (clock < FIRST || clock > LAST) return misfit("is outside the years 1 to 9999. Check its dates in formats.");
  const iso = new Date(clock).toISOString().slice(0, 10);
  return { day: { iso, isShort: false }, time: clock - Math.floor(clock / DAY) * DAY, finer, offset };
}

const LOOKS = [
  { dates: "excel", what: "a spreadsheet's day number", least: 10_000, most: 80_000, zero: EXCEL_ZERO, unit: DAY },
  { dates: "unix", what: "seconds since 1970", least: 1e8, most: 5e9, zero: 0, unit: 1000 },
  { dates: "unixMillis", what: "milliseconds since 1970", least: 1e11, most: 5e12, zero: 0, unit: 1 },
];

/** Says what a bare number in a date column looks like, if it looks like a count. */
export function undeclaredCount(text: string): Problem | undefined {
  const count = COUNT.test(text) ? Number(text.replace(",", ".")) : Number.NaN;
  const look = LOOKS.find(({ least, most }) => count >= least && count <= most);
  if (!look) return undefined;
  const day = new Date(look.zero + count * look.unit).toISOString().slice(0, 10);
  return misfit(
    `is not a date, but looks like ${look.what}, which would be ${day}. If it is, give this column { dates: ${look.dates} } in the option formats.`,
  );
}
