import { Readable } from "node:stream";
import pg from "pg";
import { DELIMITERS } from "../../formats/csv/delimiter.js";
import { CELL_BREAKS, FORMULA_SIGNS } from "../../formats/csv/write.js";
import type { ExportQuery } from "../engine.js";
import { breaksBeside, firstBytes, guardedCell, MAY_START_FORMULA } from "../export-bytes.js";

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
    if (used > 0 && !chunks.push(lines.subarray(0, used))) socket.pause();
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
  const handleCopyData = ({ chunk }: { chunk: Buffer }) => {
    if (chunks.destroyed) return;
    const line = guard(chunk);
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

const SIGNS = firstBytes(`\t\r\n${FORMULA_SIGNS}`);
/** Bit 0 is set for a sign, and bit 1 for what may stand just before the sign of a formula. */
const KINDS = firstBytes(`${CELL_BREAKS}${DELIMITERS.join("")} "`).map((isLead, byte) => 2 * isLead + SIGNS[byte]);

/** Whether a line has a sign where a formula could start. With no branch, this is quicker than finding its cells. */
function mayHoldFormula(line: Buffer): boolean {
  const kinds = KINDS;
  let found = 0;
  for (let at = 0, end = line.length - 1, before = 2; at < end; at++) {
    const kind = kinds[line[at]];
    found |= (before >> 1) & kind;
    before = kind;
  }
  return found !== 0;
}

/** Gives what guards a line of CSV. Most come back as they are. */
function formulaGuard({ cells, delimiter }: LineShape): (line: Buffer) => Buffer {
  const guards = cells.map(({ guard }) => guard);
  if (delimiter === undefined || !guards.some(Boolean)) return (line) => line;
  const isBreak = breaksBeside(delimiter);
  const isEnd = firstBytes(`\n${delimiter}`);
  return (line) => {
    if (!mayHoldFormula(line)) return line;
    const { length } = line;
    const pieces: Buffer[] = [];
    let kept = 0;
    for (let at = 0, column = 0; at < length; at++, column++) {
      const start = at;
      const isQuoted = line[at] === QUOTE;
      let doubts = MAY_START_FORMULA[line[isQuoted ? at + 1 : at]];
      // A doubled quote ends one quoted stretch and starts the next.
      for (; line[at] === QUOTE; at++) while (++at < length && line[at] !== QUOTE) doubts |= isBreak[line[at]];
      while (isEnd[line[at]] === 0) doubts |= isBreak[line[at++]];
      if (doubts === 0 || at === start || !guards[column]) continue;
      const cell = line.toString("utf8", start, at);
      const guarded = guardedCell(isQuoted ? cell.slice(1, -1).replaceAll('""', '"') : cell, guards[column], delimiter);
      pieces.push(line.subarray(kept, start), Buffer.from(guarded));
      kept = at;
    }
    return kept === 0 ? line : Buffer.concat([...pieces, line.subarray(kept)]);
  };
}
