import type { ColumnConventions } from "./column-conventions.js";
import { dayExists } from "./day.js";

const HYPHEN = 45;
const SLASH = 47;

/** The number that two bytes spell, or one far below zero. */
export function twoDigitsIn(bytes: Uint8Array, at: number): number {
  const tens = bytes[at] - 48;
  const ones = bytes[at + 1] - 48;
  return tens >>> 0 > 9 || ones >>> 0 > 9 ? -100_000 : tens * 10 + ones;
}

const existsIn = (bytes: Uint8Array, year: number, month: number, day: number): boolean =>
  dayExists(
    twoDigitsIn(bytes, year) * 100 + twoDigitsIn(bytes, year + 2),
    twoDigitsIn(bytes, month),
    twoDigitsIn(bytes, day),
  );

/**
 * Whether these bytes now hold a day like `2024-03-25`. Once the order is settled, one like `25.03.2024` is rewritten
 * in place. Anything else is left as it is, for the full rules.
 */
export function makeIsoDay(bytes: Uint8Array, start: number, end: number, column: ColumnConventions): boolean {
  if (end - start !== 10) return false;
  if (bytes[start + 4] === HYPHEN && bytes[start + 7] === HYPHEN) return existsIn(bytes, start, start + 5, start + 8);
  const separator = bytes[start + 2];
  if (separator < HYPHEN || separator > SLASH || bytes[start + 5] !== separator) return false;
  const order = column.file.dateOrder;
  if (order !== "DMY" && order !== "MDY") return false;
  const month = order === "DMY" ? start + 3 : start;
  const day = order === "DMY" ? start : start + 3;
  if (!existsIn(bytes, start + 6, month, day)) return false;
  column.shortDates = undefined;
  if (!column.agrees) {
    if (twoDigitsIn(bytes, day) > 12) column.agrees = true;
    else if (twoDigitsIn(bytes, day) !== twoDigitsIn(bytes, month)) column.readsBothWays = true;
  }
  const monthTens = bytes[month];
  const monthOnes = bytes[month + 1];
  const dayTens = bytes[day];
  const dayOnes = bytes[day + 1];
  for (let at = start; at < start + 4; at++) bytes[at] = bytes[at + 6];
  bytes[start + 4] = HYPHEN;
  bytes[start + 5] = monthTens;
  bytes[start + 6] = monthOnes;
  bytes[start + 7] = HYPHEN;
  bytes[start + 8] = dayTens;
  bytes[start + 9] = dayOnes;
  return true;
}
