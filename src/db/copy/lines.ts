import { hash } from "node:crypto";
import type { Value } from "../../values/value.js";

// Rows in the text format of PostgreSQL's COPY, which is also what their checksum is taken of.

const ESCAPES: Record<string, string> = { "\\": "\\\\", "\t": "\\t", "\n": "\\n", "\r": "\\r" };
const UNESCAPES: Record<string, string> = { b: "\b", f: "\f", n: "\n", r: "\r", t: "\t", v: "\v" };

function cellOf(value: Value): string {
  if (typeof value === "string") return value.replace(/[\\\t\n\r]/g, (char) => ESCAPES[char]);
  return value === null ? "\\N" : String(value);
}

export const toLine = (row: readonly Value[]): string => row.map(cellOf).join("\t");

export const fromLine = (line: string, parsers: readonly ((text: string) => unknown)[]): Value[] =>
  line.split("\t").map((cell, at) => {
    if (cell === "\\N") return null;
    const text = cell.includes("\\") ? cell.replace(/\\(.)/gs, (_, char: string) => UNESCAPES[char] ?? char) : cell;
    return parsers[at](text) as Value;
  });

const DIGITS = 12;

/** Counts rows and sums their hashes. A sum is the same in any order, so neither database has to sort. */
export class Tally {
  count = 0;
  private sum = 0;

  add(rows: readonly Value[][]): void {
    this.count += rows.length;
    for (const row of rows)
      this.sum = (this.sum + Number.parseInt(hash("sha256", toLine(row)).slice(0, DIGITS), 16)) % 16 ** DIGITS;
  }

  get checksum(): string {
    return this.sum.toString(16).padStart(DIGITS, "0");
  }
}
