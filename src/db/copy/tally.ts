import { crc32 } from "node:zlib";
import type { Value } from "../../values/value.js";

const DIGITS = 12;

const isBig = (value: Value): boolean => typeof value === "bigint";

const jsonOf = (row: readonly Value[]): string =>
  JSON.stringify(row.some(isBig) ? row.map((value) => (isBig(value) ? [String(value)] : value)) : row);

/** Counts rows and sums their CRCs. A sum is the same in any order, so neither database has to sort. */
export class Tally {
  count = 0;
  private sum = 0;

  add(rows: readonly Value[][]): void {
    this.count += rows.length;
    for (const row of rows) this.sum = (this.sum + crc32(jsonOf(row))) % 16 ** DIGITS;
  }

  get checksum(): string {
    return this.sum.toString(16).padStart(DIGITS, "0");
  }
}
