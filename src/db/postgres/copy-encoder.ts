import type { Grid } from "../../formats/csv/grid.js";
import type { ColumnType } from "../../values/column-types.js";
import { TYPES } from "../../values/column-types.js";
import { twoDigitsIn } from "../../values/quick-day.js";
import type { Encoding } from "../../values/type-descriptor.js";
import type { Integer, Value } from "../../values/value.js";
import type { RowEncoder } from "../batching-writer.js";
import { ByteWriter } from "../byte-writer.js";
import { plus } from "../ids.js";

// COPY's binary format. Each value goes behind its length, so no character in a cell means anything to it.

export const COPY_HEADER = Buffer.from("PGCOPY\n\xff\r\n\0\0\0\0\0\0\0\0\0", "latin1");
export const COPY_TRAILER = Buffer.from([0xff, 0xff]);

const EPOCH = Date.UTC(2000, 0, 1);
const TEXT = 0;
const INTEGER = 1;
const DECIMAL = 2;
const BOOLEAN = 3;
const DATE = 4;
const DATETIME = 5;
const KINDS: Record<Encoding, number> = {
  text: TEXT,
  json: TEXT,
  integer: INTEGER,
  float: DECIMAL,
  flag: BOOLEAN,
  day: DATE,
  instant: DATETIME,
};

/** Encodes rows of `_id`, some constants and then the given columns. */
export class CopyEncoder extends ByteWriter implements RowEncoder {
  readonly width: number;
  private readonly kinds: number[];
  /** The most that a row takes, apart from its text. */
  private readonly fixedSize: number;

  constructor(
    private readonly constants: readonly number[],
    types: readonly ColumnType[],
  ) {
    super();
    this.width = types.length;
    this.kinds = types.map((type) => KINDS[TYPES[type].encoding]);
    this.fixedSize = 2 + 12 * (1 + constants.length + types.length);
  }

  add(values: readonly Value[], from: number, limit: number, grid: Grid | undefined, firstId: Integer): number {
    const { kinds, constants, fixedSize } = this;
    const isSafe = typeof plus(firstId, values.length) === "number";
    let at = this.length;
    let next = from;
    for (let row = 0; next < values.length && at < limit; row++) {
      this.reserve(at, fixedSize);
      this.view.setInt16(at, 1 + constants.length + kinds.length);
      at = this.integer(at + 2, isSafe ? Number(firstId) + row : plus(firstId, row));
      for (let index = 0; index < constants.length; index++) at = this.integer(at, constants[index]);
      for (let column = 0; column < kinds.length; column++) {
        const value = values[next++];
        const kind = kinds[column];
        if (value === null) {
          this.view.setInt32(at, -1);
          at += 4;
        } else if (kind === TEXT) at = this.text(at, value, grid);
        else if (kind === INTEGER) at = this.integer(at, value as Integer);
        else if (kind === DATE) at = this.date(at, value, grid);
        else at = this.other(at, kind, value);
      }
    }
    this.length = at;
    return next;
  }

  private text(at: number, value: Value, grid: Grid | undefined): number {
    const size = this.utf8(at + 4, value, grid, this.fixedSize);
    this.view.setInt32(at, size);
    return at + 4 + size;
  }

  private date(at: number, value: Value, grid: Grid | undefined): number {
    const isCell = grid && typeof value === "number";
    // A string is first written out, so that it can be read as a cell is.
    if (!isCell) this.utf8(at, value, undefined, this.fixedSize);
    const days = isCell ? daysSinceEpoch(grid.bytes, grid.starts[value]) : daysSinceEpoch(this.bytes, at);
    this.view.setInt32(at, 4);
    this.view.setInt32(at + 4, days);
    return at + 8;
  }

  private integer(at: number, value: Integer): number {
    const { view } = this;
    view.setInt32(at, 8);
    if (typeof value === "bigint") view.setBigInt64(at + 4, value);
    else {
      view.setInt32(at + 4, Math.floor(value / 2 ** 32));
      view.setUint32(at + 8, value >>> 0);
    }
    return at + 12;
  }

  private other(at: number, kind: number, value: NonNullable<Value>): number {
    const { view } = this;
    if (kind === DATETIME) return this.integer(at, BigInt(Date.parse(value as string) - EPOCH) * 1000n);
    const size = kind === DECIMAL ? 8 : 1;
    view.setInt32(at, size);
    if (kind === DECIMAL) view.setFloat64(at + 4, value as number);
    else view.setUint8(at + 4, value as number);
    return at + 4 + size;
  }
}

/** Counts in years that begin in March, so that a leap day comes last. */
function daysSinceEpoch(bytes: Uint8Array, start: number): number {
  const month = (twoDigitsIn(bytes, start + 5) + 9) % 12;
  const year = twoDigitsIn(bytes, start) * 100 + twoDigitsIn(bytes, start + 2) - (month >= 10 ? 1 : 0);
  const leapDays = (year >> 2) - ((year / 100) | 0) + ((year / 400) | 0);
  return year * 365 + leapDays + (((153 * month + 2) / 5) | 0) + twoDigitsIn(bytes, start + 8) - 730_426;
}
