import { crc32 } from "node:zlib";
import type { Dataset } from "../settings/settings.js";
import { type ColumnType, TYPES } from "../values/column-types.js";
import { shareOf } from "../values/share.js";
import type { Carried, Value } from "../values/value.js";
import { type NumberStatistics, numberStatistics } from "./number-statistics.js";
import type { RowSample, SampledRow } from "./row-sample.js";
import { median, rounded, type Spread, spreadOf } from "./spread.js";
import { type TextStatistics, textStatistics } from "./text-statistics.js";

/** What one import's rows of one dataset were like. It is stored as JSON, so a field may be added but never changed. */
export interface Statistics {
  readonly rows: number;
  /** Those that at least `ENOUGH_ROWS` sampled rows carry. */
  readonly columns: readonly ColumnStatistics[];
  /** For a whole stock, the share of its keys that were not live. */
  readonly newKeys?: number;
}

export interface ColumnStatistics {
  readonly name: string;
  readonly type: ColumnType;
  /** How many sampled rows carry it, how many of those have a value, and how many different values they have. */
  readonly carried: number;
  readonly filled: number;
  readonly distinct: number;
  /** The commonest values, each as a checksum with its share of the values. */
  readonly common: readonly (readonly [checksum: number, share: number])[];
  /** Whether neighbouring rows are alike, as in a sorted file. One stretch of such rows says little of the next. */
  readonly isClustered: boolean;
  /** Also of text that is nearly all figures. */
  readonly numbers?: NumberStatistics;
  /** Dates and times, as days since 1970. */
  readonly days?: Spread;
  readonly text?: TextStatistics;
  /** For each of the next few columns that it is mostly above or below, the median difference. */
  readonly gaps?: readonly (readonly [column: string, gap: number])[];
  /** The common logarithm of the median factor by which the numbers of matched rows changed. */
  readonly moved?: number;
}

/** With fewer rows than this, there is no verdict on values. */
export const ENOUGH_ROWS = 30;

export const DAY = 86_400_000;
const COMMON = 12;
const NEIGHBOURS = 6;

export const checksumOf = (value: Value): number => crc32(String(value)) >>> 8;

export const isFilled = (value: Carried): value is NonNullable<Value> => value !== null && value !== undefined;

export const filledShare = ({ filled, carried }: ColumnStatistics): number => filled / carried;

const isDate = (type: ColumnType): boolean => TYPES[type].follows === "dateOrder";

/** A value as a number, or NaN. */
export function figureOf(value: Carried, type: ColumnType): number {
  if (!isFilled(value)) return Number.NaN;
  if (typeof value !== "string") return Number(value);
  if (isDate(type)) return Date.parse(value) / DAY;
  return /^-?\d{1,20}(?:\.\d{1,20})?$/.test(value) ? Number(value) : Number.NaN;
}

export function statisticsOf({ columns }: Dataset, { count, rows }: RowSample): Statistics {
  const figures = columns.map(({ type }, at) => rows.map(({ values }) => figureOf(values[at], type)));
  const described = columns.map(({ name, type }, at) => describe(name, type, rows, at, figures[at]));
  const gapsAfter = (kind: "days" | "numbers", at: number) => {
    const next = described.flatMap((other, to) => (to > at && other?.[kind] ? [to] : [])).slice(0, NEIGHBOURS);
    return next.flatMap((to) => {
      const gap = gapOf(figures[at], figures[to]);
      return gap === undefined ? [] : [[columns[to].name, gap] as const];
    });
  };
  return {
    rows: count,
    columns: described.flatMap((column, at) => {
      if (!column) return [];
      const gaps = column.days ? gapsAfter("days", at) : column.numbers ? gapsAfter("numbers", at) : [];
      return gaps.length > 0 ? { ...column, gaps } : column;
    }),
  };
}

function describe(
  name: string,
  type: ColumnType,
  rows: readonly SampledRow[],
  at: number,
  figures: readonly number[],
): ColumnStatistics | undefined {
  const values: NonNullable<Value>[] = [];
  const numbers: number[] = [];
  const lengths: number[] = [];
  const counts = new Map<Value, number>();
  let carried = 0;
  rows.forEach((row, index) => {
    const value = row.values[at];
    if (value !== undefined) carried++;
    if (!isFilled(value)) return;
    values.push(value);
    counts.set(value, (counts.get(value) ?? 0) + 1);
    if (!Number.isNaN(figures[index])) numbers.push(figures[index]);
    if (type === "text") lengths.push(row.lengths?.get(at) ?? String(value).length);
  });
  if (carried < ENOUGH_ROWS) return undefined;
  const isFigures = numbers.length > values.length * 0.9;
  return {
    name,
    type,
    carried,
    filled: values.length,
    distinct: counts.size,
    common: commonest(counts, values.length),
    isClustered: counts.size === 1 || isClustered(isFigures ? numbers : values),
    ...(isFigures && (isDate(type) ? { days: spreadOf(numbers) } : { numbers: numberStatistics(numbers) })),
    ...(lengths.length > 0 && { text: textStatistics(counts as Map<string, number>, lengths) }),
  };
}

function commonest(counts: ReadonlyMap<Value, number>, total: number): ColumnStatistics["common"] {
  const repeated: { value: Value; count: number }[] = [];
  counts.forEach((count, value) => {
    if (count > 1) repeated.push({ value, count });
  });
  return repeated
    .sort((a, b) => b.count - a.count)
    .slice(0, COMMON)
    .map(({ value, count }) => [checksumOf(value), rounded(count / total)]);
}

/** Compares each value with its neighbour, and with one that lies far away. */
function isClustered(values: readonly Value[]): boolean {
  const apart = (a: Value, b: Value) =>
    typeof a === "number" && typeof b === "number" ? Math.abs(a - b) : Number(a !== b);
  let nearer = 0;
  let farther = 0;
  for (let at = 1; at < values.length; at++) {
    const far = values[(at + Math.floor(values.length * 0.382)) % values.length];
    const lead = apart(values[at], far) - apart(values[at], values[at - 1]);
    if (lead > 0) nearer++;
    else if (lead < 0) farther++;
  }
  return nearer > farther * 2.5 + 3;
}

function gapOf(first: readonly number[], second: readonly number[]): number | undefined {
  const gaps: number[] = [];
  for (let at = 0; at < first.length; at++) if (Math.abs(first[at] - second[at]) > 0) gaps.push(first[at] - second[at]);
  const above = shareOf(gaps, (gap) => gap > 0);
  const isOrdered = gaps.length >= 20 && Math.max(above, 1 - above) >= (gaps.length < 40 ? 0.9 : 0.75);
  return isOrdered ? Number(median(gaps).toPrecision(4)) : undefined;
}
