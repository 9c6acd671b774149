import { sql } from "kysely";
import { TYPES } from "../../values/column-types.js";
import type { Integer } from "../../values/value.js";
import { columnOf } from "../dataset-table.js";
import type { Dialect, Sql, TypedSql } from "../engine.js";
import { int } from "../ids.js";
import { sizeOf } from "./load-rows.js";
import { type Segment, type Selection, segments } from "./selection.js";
import { confirmRead } from "./state.js";

/** A batch has about this many bytes, or else this many values. */
const BATCH_BYTES = 3_000_000;
const BATCH_VALUES = 160_000;
const MOST_ROWS = 16_000;
/** Up to this length, a batch's values can be held whatever they are. */
const SHORT_BYTES = 100;
/** Stands for a longer value. If a value happens to hold it, that costs only time. */
const TOO_LONG = "\x01";
/** Batches that the database works on while the caller has one. */
const AHEAD = 3;

/** Some rows, column by column. */
export interface ColumnBatch {
  readonly rows: number;
  /** As `Dialect.joinedBytes` gives them. Null stands for a column that has only nulls. */
  readonly columns: readonly (Uint8Array | null)[];
}

/**
 * The values of the selection's rows in these columns, in no order. That takes half the work of an export.
 * Measuring the rows first would add a third, so it is done only once a long value has turned up.
 */
export async function* columnValues(selection: Selection, positions: readonly number[]): AsyncGenerator<ColumnBatch> {
  const { engine, reader, table, state } = selection;
  const { dialect } = engine;
  const cells = positions.map((position) => columnOf(table, position));
  const shortCells = cells.map((cell) => ifShort(dialect, cell));
  const mostRows = Math.min(MOST_ROWS, Math.ceil(BATCH_VALUES / cells.length));
  let hasLongValues = false;

  async function read(list: readonly TypedSql[], from: Sql): Promise<ColumnBatch> {
    const query = sql`select count(*), ${sql.join(list.map(dialect.joinedBytes))} ${from}`;
    const [[rows, ...columns]] = await reader.lists(query, true);
    return { rows: Number(rows), columns: columns as unknown as ColumnBatch["columns"] };
  }
  async function readIfShort({ from }: Segment): Promise<ColumnBatch | undefined> {
    if (hasLongValues) return undefined;
    const batch = await read(shortCells, from);
    const isCut = (values: Uint8Array | null) =>
      values !== null && Buffer.from(values.buffer, values.byteOffset, values.length).includes(TOO_LONG);
    if (!batch.columns.some(isCut)) return batch;
    hasLongValues = true;
    return undefined;
  }

  const tries = ahead(
    segments(selection, undefined, () => mostRows),
    async (segment) => ({ segment, batch: await readIfShort(segment) }),
  );
  for await (const { segment, batch } of tries) {
    if (batch) yield batch;
    else yield* ahead(await piecesOf(selection, cells, segment), (from) => read(cells, from));
  }
  await confirmRead(engine.read, selection, state);
}

function ifShort(dialect: Dialect, cell: TypedSql): TypedSql {
  if (!["text", "json"].includes(TYPES[cell.type].encoding)) return cell;
  const text = dialect.comparable(cell);
  return {
    type: "text",
    sql: sql`(case when octet_length(${text}) > ${int(SHORT_BYTES)} then ${sql.lit(TOO_LONG)} else ${text} end)`,
  };
}

/** Cuts a segment into pieces that each make a batch, and gives their `from` and `where`. */
async function piecesOf({ engine, reader }: Selection, cells: readonly TypedSql[], { from }: Segment): Promise<Sql[]> {
  const sizes = await reader.lists(sql`select t._id, ${sizeOf(engine.dialect, cells)} ${from} order by t._id`, true);
  const pieces: { first: Integer; last: Integer; bytes: number }[] = [];
  for (const [id, bytes] of sizes as [Integer, number][]) {
    const open = pieces.at(-1);
    if (open && open.bytes + bytes <= BATCH_BYTES) Object.assign(open, { last: id, bytes: open.bytes + bytes });
    else pieces.push({ first: id, last: id, bytes });
  }
  return pieces.map(({ first, last }) => sql`${from} and t._id between ${int(first)} and ${int(last)}`);
}

/** The result of the work on each item, in order, while that on the next few is under way. */
async function* ahead<Item, Result>(
  items: AsyncIterable<Item> | Iterable<Item>,
  work: (item: Item) => Promise<Result>,
): AsyncGenerator<Result> {
  const pending: Promise<Result>[] = [];
  try {
    for await (const item of items) {
      const result = work(item);
      // Its failure is heard when its turn comes.
      result.catch(() => {});
      if (pending.push(result) > AHEAD) yield await (pending.shift() as Promise<Result>);
    }
    for (const result of pending) yield await result;
  } finally {
    await Promise.allSettled(pending);
  }
}
