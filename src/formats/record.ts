/**
 * What is wrong with a record as text.
 * - `bad-quote`: a quote is not properly closed. The cells are those of its first line.
 * - `unreadable`: a cell holds a NUL, or bytes of another encoding.
 * - `stray-quote`: an unquoted cell holds a quote.
 * - `holds-records`: the lines inside its quotes could each be a record.
 */
export type Flaw = "bad-quote" | "unreadable" | "stray-quote" | "holds-records";

/**
 * What a sheet's cell is, where its text does not tell.
 * - `t`: text, or a date or a boolean, whose text reads only one way.
 * - `n`: a number, written with a decimal point whatever the file's text cells have.
 * - `c`: a whole number that seems to have been cut to 15 digits.
 * - `e`: an error, such as `#DIV/0!`.
 * - `f`: a formula with no stored result.
 */
export type CellKind = "t" | "n" | "c" | "e" | "f";

export interface CsvRecord {
  /** The line on which it starts, from 1. */
  readonly line: number;
  cells: string[];
  flaw: Flaw | undefined;
  /** Only a sheet's records have these. Cells past the last are text. */
  kinds?: CellKind[];
}

/** What the file's records are like, which tells an unclosed quote from a cell of several lines. */
export interface RecordShape {
  readonly width: number;
  /** Whether the typed cells fit their columns. Undefined if there are none to judge by. */
  fits(cells: readonly string[]): boolean | undefined;
}

export const isUnreadable = (text: string): boolean => text.includes("\0") || !text.isWellFormed();

export const isEmpty = (cell: string): boolean => cell === "" || cell.trim() === "";

export const filledCells = ({ cells }: CsvRecord): string[] => cells.filter((cell) => !isEmpty(cell));

export const isLone = (record: CsvRecord): boolean => filledCells(record).length === 1;

/** How many blank lines stand between two records that follow each other. */
export function gapBetween(above: CsvRecord, below: CsvRecord): number {
  if (below.line - above.line === 1) return 0;
  const breaks = above.cells.reduce((sum, cell) => sum + lineEndsIn(cell), 0);
  return Math.max(below.line - above.line - breaks - 1, 0);
}

function lineEndsIn(cell: string): number {
  let count = 0;
  for (let at = 0; at < cell.length; at++) {
    if (cell[at] === "\n" || (cell[at] === "\r" && cell[at + 1] !== "\n")) count++;
  }
  return count;
}

/** The most common width, or `preferred` on a tie. */
export function commonWidth(records: readonly Pick<CsvRecord, "cells">[], preferred?: number): number {
  const counts = new Map<number, number>();
  for (const { cells } of records) {
    counts.set(cells.length, (counts.get(cells.length) ?? (cells.length === preferred ? 0.5 : 0)) + 1);
  }
  return [...counts].reduce((best, entry) => (entry[1] > best[1] ? entry : best), [0, 0])[0];
}
