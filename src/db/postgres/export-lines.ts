import { Readable } from "node:stream";
import pg from "pg";
import type { ExportQuery } from "../engine.js";
import { breaksBeside, firstBytes, guardedCell, MAY_START_FORMULA, mayBeSpecial } from "../export-bytes.js";

const LF = 10;
const QUOTE = 34;
const CHUNK_BYTES = 256 * 1024;

export type LineShape = Pick<ExportQuery, "cells" | "delimiter">;

/**
 * The output of a `copy … to stdout`, in chunks of whole lines, with its formulas guarded. A regular expression in SQL
 * would double the database's work, and pg-copy-streams gives small chunks that end anywhere.
 */
export function copiedLines(client: pg.Client, statement: string, shape: LineShape): AsyncIterable<Buffer> {
  const socket = client.connection.stream;
  const guard = formulaGuard(shape);
  const chunks = new Readable({ objectMode: true, highWaterMark: 2, read: () => socket.resume() });
  let lines = Buffer.alloc(0);
  let used = 0;
  const send = () => {
    if (used > 0 && !chunks.push(guard(lines.subarray(0, used)))) socket.pause();
    used = 0;
  };
  const query = new pg.Query(statement, (error) => {
    if (error) chunks.destroy(error);
    else {
      send();
      chunks.push(null);
    }
    socket.resume();
  });
  // The driver calls this with each line, whose memory it then uses again.
  const handleCopyData = ({ chunk: line }: { chunk: Buffer }) => {
    if (chunks.destroyed) return;
    if (used + line.length > lines.length) {
      send();
      lines = Buffer.allocUnsafeSlow(Math.max(CHUNK_BYTES, line.length));
    }
    lines.set(line, used);
    used += line.length;
  };
  client.query(Object.assign(query, { handleCopyData }));
  return chunks;
}

/** Gives what guards whole lines of CSV. Most come back as they are. */
function formulaGuard({ cells, delimiter }: LineShape): (lines: Buffer) => Buffer {
  const guards = cells.map(({ guard }) => guard);
  if (delimiter === undefined || !guards.some(Boolean)) return (lines) => lines;
  const mark = delimiter.charCodeAt(0);
  const marks = mark * 0x01010101;
  const isBreak = breaksBeside(delimiter);
  const isEnd = firstBytes(`\n${delimiter}`);
  return (lines) => {
    const words = new DataView(lines.buffer, lines.byteOffset, lines.length);
    const { length } = lines;
    const pieces: Buffer[] = [];
    let kept = 0;
    for (let at = 0, column = 0; at < length; column = lines[at++] === LF ? 0 : column + 1) {
      const start = at;
      const isQuoted = lines[at] === QUOTE;
      let doubts = MAY_START_FORMULA[lines[isQuoted ? at + 1 : at]];
      // A doubled quote ends one quoted stretch and starts the next.
      for (; lines[at] === QUOTE; at++) while (++at < length && lines[at] !== QUOTE) doubts |= isBreak[lines[at]];
      while (at + 4 <= length && !mayBeSpecial(words.getInt32(at, true), marks)) at += 4;
      while (isEnd[lines[at]] === 0) doubts |= isBreak[lines[at++]];
      if (doubts === 0 || at === start || !guards[column]) continue;
      const cell = lines.toString("utf8", start, at);
      const guarded = guardedCell(isQuoted ? cell.slice(1, -1).replaceAll('""', '"') : cell, guards[column], delimiter);
      if (guarded === cell) continue;
      pieces.push(lines.subarray(kept, start), Buffer.from(guarded));
      kept = at;
    }
    return kept === 0 ? lines : Buffer.concat([...pieces, lines.subarray(kept)]);
  };
}
