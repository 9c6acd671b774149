import type { Grid } from "../formats/csv/grid.js";
import type { Message } from "../messages/message.js";
import type { Carried } from "../values/value.js";
import type { Draft } from "./draft.js";

/** What a stretch of one file gave. */
export interface Batch {
  /** Every record, in file order. Those without a `fate` gave rows. */
  readonly records: Draft[];
  /** The rows, one after another: each is its line, then a value for each column of its dataset. */
  readonly values: Carried[];
  /** What there is to say of the file as a whole. */
  readonly messages: Message[];
  /**
   * Stands in for `records`, if the sink takes grids and each record gave a row with nothing to say. A number in a
   * text or date column is then that cell of the grid. Such a batch is good only until the next is asked for.
   */
  readonly grid?: Grid;
}

/** `values` begins as a list of anything. As a list of numbers it would change its kind, which keeps `push` slow. */
export const emptyBatch = (messages: Message[] = []): Batch => ({ records: [], values: [null].slice(1), messages });

/** Calls back with each accepted record and its rows, given how many columns each record type has. */
export function eachAccepted(
  { records, values }: Batch,
  widths: readonly number[],
  visit: (record: Draft, rows: Carried[][]) => void,
): void {
  let at = 0;
  for (const record of records) {
    if (record.fate) continue;
    const width = widths[record.type ?? 0];
    const rows: Carried[][] = [];
    for (let left = record.inputs?.length ?? 1; left > 0; left--, at += width + 1)
      rows.push(values.slice(at + 1, at + 1 + width));
    visit(record, rows);
  }
}
