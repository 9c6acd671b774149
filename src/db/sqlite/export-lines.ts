import { writeFileSync } from "node:fs";
import type Database from "better-sqlite3";
import type { Export } from "./protocol.js";

const LF = 10;
const CR = 13;
const QUOTE = 34;
/** With lines up to here, a segment is small enough to be held whole. */
const SHORT_LINE = 1000;

/** It is kept, since the collector would let 30 MB of spent ones gather. */
let scratch = Buffer.alloc(0);

/** Writes the lines of a query that gives `line`, in which NUL ends each of `width` cells. */
export function exportLines(prepared: (sql: string) => Database.Statement, request: Export): void {
  const { sql, parameters, stop, isSegment } = request;
  if (isSegment) {
    // As one value, lines leave SQLite a fifth quicker. An aggregate keeps the order of its subquery.
    const isShort = `octet_length(line) <= ${SHORT_LINE}`;
    const whole = `select group_concat(line, '') filter (where ${isShort}), min(${isShort}) from (${sql})`;
    const [cells, hasAll] = prepared(whole)
      .raw()
      .get(...parameters) as [string | null, number | null];
    if (cells && hasAll) writeCells(cells, request);
    if (hasAll !== 0) return;
  }
  let text = "";
  for (const line of prepared(sql)
    .pluck()
    .iterate(...parameters)) {
    text += line;
    if (text.length < 65_536) continue;
    if (Atomics.load(stop, 0) !== 0) return;
    writeCells(text, request);
    text = "";
  }
  writeCells(text, request);
}

/** Quotes as PostgreSQL's COPY does. With no delimiter, each line is one cell that is written as it stands. */
function writeCells(text: string, { fd, width, delimiter }: Export): void {
  const mark = delimiter?.charCodeAt(0) ?? 0;
  const isSpecial = new Uint8Array(256);
  for (const byte of delimiter ? [0, LF, CR, QUOTE, mark] : [0]) isSpecial[byte] = 1;
  // A character takes three bytes at most, before it is quoted and after.
  if (scratch.length < text.length * 6) scratch = Buffer.allocUnsafeSlow(text.length * 8);
  const cells = scratch.subarray(0, scratch.write(text));
  const bytes = scratch.subarray(cells.length);
  let to = 0;
  for (let at = 0, column = 1; at < cells.length; at++, column++) {
    const start = at;
    while (isSpecial[cells[at]] === 0) bytes[to++] = cells[at++];
    if (cells[at] !== 0) {
      to -= at - start;
      bytes[to++] = QUOTE;
      for (at = start; cells[at] !== 0; at++) {
        if (cells[at] === QUOTE) bytes[to++] = QUOTE;
        bytes[to++] = cells[at];
      }
      bytes[to++] = QUOTE;
    }
    bytes[to++] = column % width === 0 ? LF : mark;
  }
  writeFileSync(fd, bytes.subarray(0, to));
}
