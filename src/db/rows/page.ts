import { sql } from "kysely";
import type { Integer, Value } from "../../values/value.js";
import type { Sql } from "../engine.js";
import { int } from "../ids.js";
import type { SortKey } from "./filter.js";
import { loadPage } from "./load-rows.js";
import { fromAll, isScan, orderBy, type Selection, type StoredRow, segments } from "./selection.js";
import { confirmRead } from "./state.js";
import { all } from "./visibility.js";

/** The last row of the page before: its id, and its value for each sort key. */
export interface Position {
  readonly id: Integer;
  readonly values: readonly Value[];
}

export interface RowPage {
  readonly rows: StoredRow[];
  readonly hasMore: boolean;
}

/** The ids of up to `most` rows, in order. */
export async function findIds(selection: Selection, most: number, after?: Position): Promise<Integer[]> {
  const ids: Integer[] = [];
  const queries =
    selection.order.length === 0
      ? segments(selection, after?.id)
      : Array.from(sortedSegments(selection, after), (rest) => ({ rest }));
  for await (const { rest } of queries) {
    const query = sql`select t._id ${rest} limit ${int(most - ids.length)}`;
    for (const [id] of await selection.reader.lists(query, isScan(selection))) ids.push(id as Integer);
    if (ids.length >= most) break;
  }
  return ids;
}

/** Up to `size` rows, and fewer if they are large. */
export async function readPage(selection: Selection, size: number, after?: Position): Promise<RowPage> {
  const { engine, reader, table, state } = selection;
  const ids = await findIds(selection, size + 1, after);
  const rows = await loadPage(reader, table, ids.slice(0, size));
  await confirmRead(engine.read, selection, state);
  return { rows, hasMore: rows.length < ids.length };
}

export async function countRows(selection: Selection): Promise<number> {
  const { engine, reader, filters, state, runId } = selection;
  if (filters.length === 0 && (runId === undefined || !state.hasMarks)) return state.count;
  const unsorted = { ...selection, order: [] };
  const [[count]] = await reader.lists(
    sql`select count(*) ${fromAll(unsorted)}`,
    filters.length === 0 || isScan(unsorted),
  );
  await confirmRead(engine.read, selection, state);
  return Number(count);
}

/** Rows whose first key is filled, then those where it is null. Asked apart, each can be read off an index. */
function* sortedSegments(selection: Selection, after: Position | undefined): Generator<Sql> {
  const { order } = selection;
  const [first] = order;
  const inNulls = after?.values[0] === null;
  if (!inNulls) {
    const start =
      after &&
      sql<boolean>`${first.sql} ${sql.raw(first.descending ? "<=" : ">=")} ${after.values[0]} and ${beyond(order, after)}`;
    yield sql`${fromAll(selection)} and ${all([sql`${first.sql} is not null`, start])} ${orderBy(order, true)}`;
  }
  yield sql`${fromAll(selection)} and ${all([sql`${first.sql} is null`, after && inNulls && beyond(order, after)])} ${orderBy(order.slice(1))}`;
}

function beyond(order: readonly SortKey[], after: Position): Sql<boolean> {
  return order.reduceRight<Sql<boolean>>(
    (tie, { sql: key, descending }, at) => {
      const value = after.values[at];
      if (value === null) return sql`(${key} is null and ${tie})`;
      return sql`(${key} ${sql.raw(descending ? "<" : ">")} ${value} or ${key} is null or (${key} = ${value} and ${tie}))`;
    },
    sql`t._id > ${int(after.id)}`,
  );
}
