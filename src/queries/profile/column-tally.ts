import type { ColumnProfile } from "../../generated/schema.js";
import { type ColumnType, TYPES, toJson } from "../../values/column-types.js";
import { toInteger, type Value } from "../../values/value.js";
import { binStarts } from "./bins.js";

const TOP_VALUES = 10;

export type Statistics = Omit<ColumnProfile, "name" | "type">;

/** Text stays bytes, which sort by code point as the database does. */
type Kept = NonNullable<Value> | Buffer;
type Read = (bytes: Buffer, start: number, end: number) => NonNullable<Value>;

const MINUS = 45;
const POINT = 46;
const DIGIT_0 = 48;
const POWERS = Array.from({ length: 16 }, (_, power) => Number(`1e${power}`));

/** NaN unless it has only digits, a sign and a point, and is short enough for this sum to be exact. */
function shortNumber(bytes: Buffer, start: number, end: number): number {
  if (end - start > 15) return Number.NaN;
  let digits = 0;
  let places = 0;
  for (let at = bytes[start] === MINUS ? start + 1 : start; at < end; at++) {
    const digit = bytes[at] - DIGIT_0;
    if (digit >= 0 && digit <= 9) digits = digits * 10 + digit;
    else if (bytes[at] === POINT) places = end - at - 1;
    else return Number.NaN;
  }
  return (bytes[start] === MINUS ? -digits : digits) / POWERS[places];
}

const ascii = (bytes: Buffer, start: number, end: number): string => bytes.toString("latin1", start, end);

const READERS: Partial<Record<(typeof TYPES)[ColumnType]["encoding"], Read>> = {
  integer: (bytes, start, end) => shortNumber(bytes, start, end) || toInteger(BigInt(ascii(bytes, start, end))),
  float: (bytes, start, end) => shortNumber(bytes, start, end) || Number(ascii(bytes, start, end)) || 0,
  flag: (bytes, start) => bytes[start] - DIGIT_0,
  day: ascii,
  instant: ascii,
};

/** Below 0 if a cell comes before one that is kept. `value` is the cell's, unless it is text. */
function compare(value: Kept | undefined, bytes: Buffer, start: number, end: number, kept: Kept): number {
  if (typeof kept !== "object") return value === undefined || value === kept ? 0 : value < kept ? -1 : 1;
  let at = 0;
  while (at < kept.length && start + at < end && bytes[start + at] === kept[at]) at++;
  return at < kept.length && start + at < end ? bytes[start + at] - kept[at] : end - start - kept.length;
}

/** One column's statistics, from its values as text. If it has bins, every value must be seen before any is counted. */
export class ColumnTally {
  readonly hasBins: boolean;
  private readonly read: Read | undefined;
  private min: Kept | undefined;
  private max: Kept | undefined;
  private filled = 0;
  private distinct = 0;
  private readonly top: { value: Kept; count: number }[] = [];
  private bins: { from: NonNullable<Value>; count: number }[] | undefined;

  constructor(private readonly type: ColumnType) {
    this.read = READERS[TYPES[type].encoding];
    this.hasBins = this.read !== undefined;
  }

  see(bytes: Buffer, start: number, end: number): void {
    const value = this.read?.(bytes, start, end);
    if (this.min === undefined || compare(value, bytes, start, end, this.min) < 0)
      this.min = value ?? Buffer.from(bytes.subarray(start, end));
    if (this.max === undefined || compare(value, bytes, start, end, this.max) > 0)
      this.max = value ?? Buffer.from(bytes.subarray(start, end));
  }

  /** Takes each different value once. */
  count(bytes: Buffer, start: number, end: number, count: number): void {
    const value = this.read?.(bytes, start, end);
    const { top } = this;
    this.filled += count;
    this.distinct++;
    let place = top.length;
    while (place > 0 && (top[place - 1].count - count || compare(value, bytes, start, end, top[place - 1].value)) < 0)
      place--;
    if (place < TOP_VALUES) {
      top.splice(place, 0, { value: value ?? Buffer.from(bytes.subarray(start, end)), count });
      top.splice(TOP_VALUES);
    }
    if (value === undefined) {
      this.see(bytes, start, end);
      return;
    }
    this.bins ??= binStarts(this.type, this.min as typeof value, this.max as typeof value).map((from) => ({
      from,
      count: 0,
    }));
    let bin = this.bins.length - 1;
    while (bin > 0 && value < this.bins[bin].from) bin--;
    if (bin >= 0) this.bins[bin].count += count;
  }

  statistics(rowCount: number): Statistics {
    const json = (value: Kept | undefined) =>
      toJson(this.type, Buffer.isBuffer(value) ? String(value) : (value ?? null));
    return {
      nullCount: rowCount - this.filled,
      distinctCount: this.distinct,
      min: json(this.min),
      max: json(this.max),
      topValues: this.top.map(({ value, count }) => ({ value: json(value), count })),
      histogram: (this.bins ?? []).map(({ from, count }, at, bins) => ({
        from: json(from),
        to: json(bins[at + 1]?.from ?? this.max),
        count,
      })),
    };
  }
}
