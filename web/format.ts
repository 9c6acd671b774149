import type { ImportMode } from "../src/client/browser.js";

export const count = (number: number): string => number.toLocaleString("en");

export const counted = (number: number, noun: string): string => `${count(number)} ${noun}${number === 1 ? "" : "s"}`;

export function bytes(size: number): string {
  if (size < 1024) return counted(size, "byte");
  const power = Math.min(Math.floor(Math.log2(size) / 10), 4);
  return `${(size / 1024 ** power).toFixed(1)} ${"KMGT"[power - 1]}B`;
}

export const moment = (iso: string): string =>
  new Date(iso).toLocaleString(undefined, { dateStyle: "medium", timeStyle: "short" });

/** Numbers are left ungrouped, since a year or a code may be one. */
export const valueText = (value: unknown): string =>
  value === null || value === undefined ? "" : typeof value === "object" ? JSON.stringify(value) : String(value);

export const MODES: Record<ImportMode, { label: string; effect: string }> = {
  APPEND: { label: "Add", effect: "Adds the file's rows to those already there." },
  REPLACE: { label: "Replace", effect: "Swaps all of this provider's rows for the file's." },
  SYNC: { label: "Sync", effect: "Makes this provider's rows the same as the file's, and writes only what changed." },
  UPSERT: { label: "Add or update", effect: "Updates rows with the same key, and adds the others." },
  DELETE: { label: "Delete", effect: "Removes the rows whose keys are in the file." },
};

export const DELIMITERS: Record<string, string> = { ",": "Comma", ";": "Semicolon", "\t": "Tab", "|": "Pipe" };
export const DATE_ORDERS: Record<string, string> = { DMY: "Day first", MDY: "Month first", YMD: "Year first" };
export const DECIMAL_MARKS: Record<string, string> = { ".": "Decimal point", ",": "Decimal comma" };
