import { sql } from "kysely";
import type { Integer } from "../../values/value.js";
import { columnOf } from "../dataset-table.js";
import type { Sql } from "../engine.js";
import { int } from "../ids.js";
import { sizeOf } from "./load-rows.js";
import { type Segment, type Selection, segments } from "./selection.js";
import { confirmRead } from "./state.js";

/** Segments grow to about this many bytes once the size of a row is known. One of twice that is read in pieces. */
const BATCH_BYTES = 3_000_000;
const FIRST_ROWS = 1000;
const MOST_ROWS = 16_000;
/** Batches that the database works on while the caller has one. */
const AHEAD = 2;

/** Some rows, column by column. */
export interface ColumnBatch {
  readonly rows: number;
  /** As `Dialect.joinedBytes` gives them. Null stands for a column that has only nulls. */
  readonly columns: readonly (Uint8Array | null)[];
}

/** The values of the selection's rows in these columns, in no order. That takes half the work of an export. */
export async function* columnValues(selection: Selection, positions: readonly number[]): AsyncGenerator<ColumnBatch> {
  const { engine, reader, table, state } = selection;
  const cells = positions.map((position) => columnOf(table, position));
  const size = sizeOf(engine.dialect, cells);
  const joined = sql.join(cells.map(engine.dialect.joinedBytes));
  let segmentRows = FIRST_ROWS;

  const read = async (from: Sql): Promise<ColumnBatch> => {
    const [[rows, ...columns]] = await reader.lists(sql`select count(*), ${joined} ${from}`, true);
    return { rows: Number(rows), columns: columns as unknown as ColumnBatch["columns"] };
  };
  /** Each piece is a `from` and `where` for rows that may be held at once. */
  async function piecesOf({ from, rows }: Segment): Promise<Sql[]> {
    const [[total]] = await reader.lists(sql`select sum(${size}) ${from}`, true);
    segmentRows = Math.min(MOST_ROWS, Math.ceil((rows * BATCH_BYTES) / Number(total)));
    if (Number(total) <= 2 * BATCH_BYTES) return total === null ? [] : [from];
    const pieces: { first: Integer; last: Integer; bytes: number }[] = [];
    for (const row of await reader.lists(sql`select t._id, ${size} ${from} order by t._id`, true)) {
      const [id, bytes] = row as [Integer, number];
      const open = pieces.at(-1);
      if (open && open.bytes + bytes <= BATCH_BYTES) Object.assign(open, { last: id, bytes: open.bytes + bytes });
      else pieces.push({ first: id, last: id, bytes });
    }
    return pieces.map(({ first, last }) => sql`${from} and t._id between ${int(first)} and ${int(last)}`);
  }

  const pending: Promise<ColumnBatch>[] = [];
  try {
    for await (const segment of segments(selection, undefined, () => segmentRows)) {
      for (const piece of await piecesOf(segment)) {
        const batch = read(piece);
        // Its failure is heard when its turn comes.
        batch.catch(() => {});
        if (pending.push(batch) > AHEAD) yield await (pending.shift() as Promise<ColumnBatch>);
      }
    }
    for (const batch of pending) yield await batch;
    await confirmRead(engine.read, selection, state);
  } finally {
    await Promise.allSettled(pending);
  }
}
