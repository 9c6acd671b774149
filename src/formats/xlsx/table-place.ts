import type { Expectation } from "../csv/delimiter.js";
import { isEmpty } from "../record.js";
import type { SheetRecord } from "./cells.js";

/** Where a table stands in its sheet. */
export interface Place {
  /** From 0. */
  readonly firstColumn: number;
  readonly width: number;
  /** Its first row, below any titles. */
  readonly firstLine: number;
}

const isFilled = (cell: string): boolean => !isEmpty(cell);

/** Finds the table among a sheet's first records. A title above it may begin further left. */
export function placeOf(sample: readonly SheetRecord[], expectation: Expectation): Place {
  const counts = sample.map(({ cells }) => cells.filter(isFilled).length);
  const most = Math.max(...counts);
  const table = sample.slice(counts.findIndex((count) => count > Math.min(most / 2, 2)));
  if (table.length === 0) return { firstColumn: 0, width: 0, firstLine: 1 };
  const firstLine = table[0].line;
  const left = Math.min(...table.map(({ cells }) => cells.findIndex(isFilled)));
  const right = Math.max(...table.map(({ cells }) => cells.length));
  const { width = 0 } = expectation;
  const isNamed = sample.some(({ cells }) => expectation.knownNames(cells) > 1);
  if (isNamed || right - left >= width) return { firstColumn: left, width: right - left, firstLine };

  // With no header, the layout's first or last columns may just be empty in these rows. The types tell which.
  const fit = (from: number) =>
    table.reduce((sum, { cells }) => sum + (expectation.fit(cells.slice(from)) ?? 1), 0) / table.length;
  const starts = [left, Math.max(right - width, 0)];
  const firstColumn = fit(starts[1]) >= fit(starts[0]) ? starts[1] : starts[0];
  return { firstColumn, width: fit(firstColumn) > 0.5 ? width : right - firstColumn, firstLine };
}

/** Cuts the columns left of the table, and pads the record to `width`. A sheet stores no empty cells. */
export function inPlace(record: SheetRecord, { firstColumn, firstLine }: Place, width: number): SheetRecord {
  const { cells, kinds } = record;
  const isTitle = record.line < firstLine;
  const outside = firstColumn === 0 ? undefined : cells.splice(0, firstColumn).filter(isFilled);
  if (outside) kinds.splice(0, firstColumn);
  if (outside && isTitle) {
    cells.unshift(...outside);
    kinds.unshift(...outside.map(() => "t" as const));
  }
  while (cells.length < width) cells.push("");
  // What stands left of a record is as much a surplus as what stands right of it, and is reported as one.
  if (outside && !isTitle) cells.push(...outside);
  return record;
}
