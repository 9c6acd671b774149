import { free } from "../../concurrency/free.js";
import { exportLines } from "../../db/rows/export.js";
import type { Selection } from "../../db/rows/selection.js";
import { confirmRead } from "../../db/rows/state.js";
import { ImportFailure, RequestError } from "../../messages/errors.js";
import { ColumnTally, type Statistics } from "./column-tally.js";
import { ValueCounts, wordsOf } from "./value-counts.js";

const TAB = 9;
const LF = 10;
const QUOTE = 34;

/** The statistics of these columns, from one export of them. In SQL each would take a scan and a sort of its own. */
export async function scanColumns(
  selection: Selection,
  positions: readonly number[],
  tempDir: string,
): Promise<{ rowCount: number; columns: Statistics[] }> {
  const { table, reader, state } = selection;
  const signal = reader.signal ?? new AbortController().signal;
  const tallies = positions.map((position) => new ColumnTally(table.dataset.columns[position].type));
  const counts = new ValueCounts(tempDir);
  const cells = new Cells(counts, tallies);
  // Unlike a download, a profile is still true of its state if an import is reverted meanwhile.
  const pinned = { ...selection, state: { ...state, began: Number.MAX_SAFE_INTEGER } };
  const format = { kind: "csv", delimiter: "\t", raw: true } as const;
  try {
    for await (const chunk of exportLines(pinned, positions, format, tempDir, signal)) {
      cells.add(chunk);
      await counts.flush();
    }
    await confirmRead(selection.engine.read, selection, state);
    await counts.drain((column, bytes, start, end, count) => tallies[column].count(bytes, start, end, count), signal);
  } catch (error) {
    throw error instanceof ImportFailure ? new RequestError("LIMIT_EXCEEDED", error.message) : error;
  } finally {
    await counts.close();
  }
  return { rowCount: cells.lines, columns: tallies.map((tally) => tally.statistics(cells.lines)) };
}

/** Cuts our own export into cells, which stay bytes. An empty cell is a null. */
class Cells {
  lines = 0;
  private column = 0;
  private rest: Buffer | undefined;

  constructor(
    private readonly counts: ValueCounts,
    private readonly tallies: readonly ColumnTally[],
  ) {}

  add(chunk: Buffer): void {
    const bytes = this.rest ? Buffer.concat([this.rest, chunk]) : chunk;
    const { length } = bytes;
    const words = wordsOf(bytes);
    let start = 0;
    for (let at = 0; start < length; start = ++at) {
      const isQuoted = bytes[start] === QUOTE;
      for (let isInside = isQuoted; isInside; isInside = at < length && bytes[at] === QUOTE)
        at = bytes.indexOf(QUOTE, at + 1) + 1 || length;
      while (at + 4 <= length && !hasControl(words.getInt32(at, true))) at += 4;
      while (at < length && bytes[at] !== TAB && bytes[at] !== LF) at++;
      if (at === length) break;
      const isLast = bytes[at] === LF;
      const end = isQuoted ? unquote(bytes, start, at) : at;
      if (at > start && this.counts.add(this.column, words, start, end))
        this.tallies[this.column].see(bytes, start, end);
      this.column = isLast ? 0 : this.column + 1;
      if (isLast) this.lines++;
    }
    this.rest = start < length ? bytes.subarray(start) : undefined;
    if (!this.rest) free(bytes);
  }
}

/** Whether any of four bytes is below 11, as a tab and a line feed are. */
const hasControl = (word: number): boolean => ((word - 0x0b0b0b0b) & ~word & 0x80808080) !== 0;

/** Takes a cell's quotes off where it lies, and gives its new end. */
function unquote(bytes: Buffer, start: number, end: number): number {
  let to = start;
  for (let at = start + 1; at < end - 1; at++) {
    bytes[to++] = bytes[at];
    if (bytes[at] === QUOTE) at++;
  }
  return to;
}
