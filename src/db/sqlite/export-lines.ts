import type Database from "better-sqlite3";
import { free } from "../../concurrency/free.js";
import { CELL_BREAKS } from "../../formats/csv/write.js";
import { breaksBeside, firstBytes, guardedCell, MAY_START_FORMULA } from "../export-bytes.js";
import type { Export } from "./protocol.js";
import { awaitRoom } from "./thread-control.js";

const LF = 10;
const QUOTE = 34;
/** With lines up to here, a segment is small enough to be held whole. */
const SHORT_LINE = 1000;
const CHUNK_CHARACTERS = 256 * 1024;

/** Sends the lines of a query that gives `line`, in which NUL ends each cell. */
export function exportLines(
  prepared: (sql: string) => Database.Statement,
  request: Export,
  send: (chunk: Uint8Array<ArrayBuffer>) => void,
): void {
  const { sql, parameters, control, isSegment } = request;
  const write = (cells: Buffer) => {
    const chunk = toLines(cells, request);
    free(cells);
    awaitRoom(control);
    send(chunk);
  };
  if (isSegment) {
    // As one value, lines leave SQLite a fifth quicker. An aggregate keeps the order of its subquery.
    const isShort = `octet_length(line) <= ${SHORT_LINE}`;
    const whole = `select cast(group_concat(line, '') filter (where ${isShort}) as blob), min(${isShort}) from (${sql})`;
    const [cells, hasAll] = prepared(whole)
      .raw()
      .get(...parameters) as [Buffer | null, number | null];
    if (cells && hasAll) write(cells);
    if (hasAll !== 0) return;
  }
  let text = "";
  for (const line of prepared(sql)
    .pluck()
    .iterate(...parameters)) {
    text += line;
    if (text.length < CHUNK_CHARACTERS) continue;
    write(Buffer.from(text));
    text = "";
  }
  if (text) write(Buffer.from(text));
}

/** Sets the top bit of some byte if one of the four is below those of `limits`. */
const anyBelow = (word: number, limits: number): number => (word - limits) & ~word & 0x80808080;

/** Whether one of four bytes comes before the hyphen, or is a semicolon or the delimiter, which `marks` holds four times. */
const mayBeSpecial = (word: number, marks: number): boolean =>
  (anyBelow(word, 0x2d2d2d2d) | anyBelow(word ^ 0x3b3b3b3b, 0x01010101) | anyBelow(word ^ marks, 0x01010101)) !== 0;

/** It is kept, since new memory takes longer to get than to fill. */
let scratch = Buffer.alloc(0);

/** Quotes as PostgreSQL's COPY does. With no delimiter, each line is one cell that is written as it stands. */
function toLines(cells: Buffer, { guards, delimiter = "" }: Export): Uint8Array<ArrayBuffer> {
  const mark = delimiter.charCodeAt(0);
  const isBreak = breaksBeside(delimiter);
  const needsQuotes = firstBytes(delimiter && `"\r\n${delimiter}`);
  const isSpecial = firstBytes(delimiter ? `\0"${CELL_BREAKS}${delimiter}` : "\0");
  // The worst cell is a lone line feed, whose two bytes become five.
  if (scratch.length < cells.length * 3) scratch = Buffer.allocUnsafeSlow(cells.length * 4);
  const bytes = scratch;
  const [source, target] = [cells, bytes].map(
    ({ buffer, byteOffset, length }) => new DataView(buffer, byteOffset, length),
  );
  const marks = mark * 0x01010101;
  let to = 0;
  for (let at = 0, column = 0; at < cells.length; at++) {
    const start = at;
    for (; at + 4 <= cells.length; at += 4, to += 4) {
      const word = source.getInt32(at, true);
      if (mayBeSpecial(word, marks)) break;
      target.setInt32(to, word, true);
    }
    while (isSpecial[cells[at]] === 0) bytes[to++] = cells[at++];
    if (cells[at] !== 0 || (guards[column] && MAY_START_FORMULA[cells[start]] === 1)) {
      to -= at - start;
      let quotes = 0;
      let doubts = MAY_START_FORMULA[cells[start]];
      for (; cells[at] !== 0; at++) {
        quotes |= needsQuotes[cells[at]];
        doubts |= isBreak[cells[at]];
      }
      if (guards[column] && doubts) {
        to += bytes.write(guardedCell(cells.toString("utf8", start, at), guards[column], delimiter), to);
      } else {
        if (quotes) bytes[to++] = QUOTE;
        for (let from = start; from < at; from++) {
          if (cells[from] === QUOTE) bytes[to++] = QUOTE;
          bytes[to++] = cells[from];
        }
        if (quotes) bytes[to++] = QUOTE;
      }
    }
    if (++column === guards.length) column = 0;
    bytes[to++] = column === 0 ? LF : mark;
  }
  return new Uint8Array(bytes.subarray(0, to));
}
