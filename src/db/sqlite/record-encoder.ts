import type { Grid } from "../../formats/csv/grid.js";
import { ImportFailure } from "../../messages/errors.js";
import type { ColumnType } from "../../values/column-types.js";
import { TYPES } from "../../values/column-types.js";
import type { Value } from "../../values/value.js";
import type { RowEncoder } from "../batching-writer.js";
import { ByteWriter } from "../byte-writer.js";

// SQLite's record format: https://www.sqlite.org/fileformat2.html#record_format

const NULL = 0;
const INT64 = 6;
const FLOAT64 = 7;
const TEXT = 13;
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

/** Encodes rows for the batch table. Numbers go as floats, and a column's affinity makes whole ones integers. */
export class RecordEncoder extends ByteWriter implements RowEncoder {
  readonly width: number;
  /** For each column, the size of its entry in a record's header. */
  private readonly entries: number[];
  private readonly headerSize: number;
  /** The most that a record takes, apart from its text. */
  private readonly fixedSize: number;

  constructor(types: readonly ColumnType[]) {
    super();
    this.width = types.length;
    this.entries = types.map((type) => (["integer", "float", "flag"].includes(TYPES[type].encoding) ? 1 : 4));
    this.headerSize = this.entries.reduce((sum, size) => sum + size, 4);
    this.fixedSize = CELL_HEAD + this.headerSize + 8 * types.length;
  }

  add(values: readonly Value[], from: number, limit: number, grid: Grid | undefined): number {
    const { entries, headerSize, fixedSize } = this;
    let at = this.length;
    let next = from;
    while (next < values.length && at < limit) {
      this.reserve(at, fixedSize);
      const start = at + CELL_HEAD;
      writeVarint(this.bytes, start, headerSize);
      at = start + headerSize;
      for (let column = 0, entry = start + 4; column < entries.length; entry += entries[column++]) {
        const value = values[next++];
        if (entries[column] === 4) {
          const size = value === null ? 0 : this.utf8(at, value, grid, fixedSize);
          writeVarint(this.bytes, entry, value === null ? NULL : size * 2 + TEXT);
          at += size;
        } else if (value === null) this.bytes[entry] = NULL;
        else {
          this.bytes[entry] = typeof value === "bigint" ? INT64 : FLOAT64;
          if (typeof value === "bigint") this.view.setBigInt64(at, value);
          else this.view.setFloat64(at, value as number);
          at += 8;
        }
      }
      if (at - start > LONGEST_RECORD)
        throw new ImportFailure(
          "LIMIT_EXCEEDED",
          "A row is larger than 64 MB, which is the most that is stored in SQLite.",
        );
      this.view.setUint32(start - CELL_HEAD, at - start);
    }
    this.length = at;
    return next;
  }
}
