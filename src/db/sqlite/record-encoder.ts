import type { Grid } from "../../formats/csv/grid.js";
import { ImportFailure } from "../../messages/errors.js";
import type { ColumnType } from "../../values/column-types.js";
import { TYPES } from "../../values/column-types.js";
import type { Value } from "../../values/value.js";
import type { RowEncoder } from "../batching-writer.js";
import { ByteWriter } from "../byte-writer.js";

// SQLite's record format: https://www.sqlite.org/fileformat2.html#record_format

const NULL = 0;
const INT32 = 4;
const INT64 = 6;
const FLOAT64 = 7;
const TEXT = 13;

const NUMBERS = 0;
const SHORT_TEXTS = 1;
const ANY_TEXTS = 2;

/** Each record stands behind this much room, which holds its size, and later the head of its cell in a page. */
export const CELL_HEAD = 8;
const LONGEST_RECORD = 64 * 1024 * 1024;

/** Writes a number below 2^28 as a varint of always four bytes, so that its place can be left open until it is known. */
export function writeVarint(bytes: Buffer, at: number, value: number): void {
  bytes[at] = 0x80 | (value >> 21);
  bytes[at + 1] = 0x80 | (value >> 14);
  bytes[at + 2] = 0x80 | (value >> 7);
  bytes[at + 3] = value & 0x7f;
}

/** Encodes rows for the batch table. Numbers past 32 bits go as floats, and a column's affinity makes whole ones integers. */
export class RecordEncoder extends ByteWriter implements RowEncoder {
  readonly width: number;
  /** For each column, what it holds. SQLite reads a header's entry far quicker if that is one byte, as a short text's is. */
  private readonly kinds: Uint8Array;
  private headerSize: number;
  /** The most that a record takes, apart from its text. */
  private readonly fixedSize: number;

  constructor(types: readonly ColumnType[]) {
    super();
    this.width = types.length;
    const isNumber = (type: ColumnType) => ["integer", "float", "flag"].includes(TYPES[type].encoding);
    this.kinds = Uint8Array.from(types, (type) => (isNumber(type) ? NUMBERS : SHORT_TEXTS));
    this.headerSize = 4 + types.length;
    this.fixedSize = CELL_HEAD + 4 + 12 * types.length;
  }

  add(values: readonly Value[], from: number, limit: number, grid: Grid | undefined): number {
    let next = from;
    while (next < values.length && this.length < limit) if (this.addRow(values, next, grid)) next += this.width;
    return next;
  }

  /** Returns false if a column has turned out to need longer entries, so that the row must be encoded again. */
  private addRow(values: readonly Value[], first: number, grid: Grid | undefined): boolean {
    const { kinds, headerSize, fixedSize } = this;
    this.reserve(this.length, fixedSize);
    const start = this.length + CELL_HEAD;
    writeVarint(this.bytes, start, headerSize);
    let at = start + headerSize;
    for (let column = 0, entry = start + 4; column < kinds.length; column++, entry++) {
      const value = values[first + column];
      const kind = kinds[column];
      if (kind === NUMBERS) {
        at += this.number(entry, at, value);
        continue;
      }
      const size = value === null ? 0 : this.utf8(at, value, grid, fixedSize);
      const type = value === null ? NULL : size * 2 + TEXT;
      at += size;
      if (kind === ANY_TEXTS) {
        writeVarint(this.bytes, entry, type);
        entry += 3;
      } else if (type < 0x80) this.bytes[entry] = type;
      else {
        kinds[column] = ANY_TEXTS;
        this.headerSize += 3;
      }
    }
    if (at - start > LONGEST_RECORD)
      throw new ImportFailure(
        "LIMIT_EXCEEDED",
        "A row is larger than 64 MB, which is the most that is stored in SQLite.",
      );
    if (this.headerSize !== headerSize) return false;
    this.view.setUint32(start - CELL_HEAD, at - start);
    this.length = at;
    return true;
  }

  /** Writes a number and its header's entry, and gives its size. */
  private number(entry: number, at: number, value: Value): number {
    const { bytes, view } = this;
    if (typeof value === "number") {
      const isSmall = (value | 0) === value;
      bytes[entry] = isSmall ? INT32 : FLOAT64;
      if (isSmall) view.setInt32(at, value);
      else view.setFloat64(at, value);
      return isSmall ? 4 : 8;
    }
    bytes[entry] = value === null ? NULL : INT64;
    if (value === null) return 0;
    view.setBigInt64(at, value as bigint);
    return 8;
  }
}
