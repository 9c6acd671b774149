import { sql } from "kysely";
import type { Integer, Value } from "../../values/value.js";
import type { Sql } from "../engine.js";
import { int } from "../ids.js";
import type { SortKey } from "./filter.js";
import { fromAll, orderBy, rowColumns, type Selection, type StoredRow, segments, toStoredRow } from "./selection.js";
import { confirmRead } from "./state.js";
import { all } from "./visibility.js";

/** The last row of the page before: its id, and its value for each sort key. */
export interface Position {
  readonly id: Integer;
  readonly values: readonly Value[];
}

export async function readPage(selection: Selection, size: number, after?: Position): Promise<StoredRow[]> {
  const { engine, table, order, state } = selection;
  const rows: StoredRow[] = [];
  for await (const rest of order.length === 0 ? segments(selection, after?.id) : sortedSegments(selection, after)) {
    const lists = await engine.lists(sql`select ${rowColumns(table)} ${rest} limit ${int(size - rows.length)}`, "read");
    for (const list of lists) rows.push(toStoredRow(list));
    if (rows.length >= size) break;
  }
  await confirmRead(engine.read, selection, state);
  return rows;
}

export async function countRows(selection: Selection): Promise<number> {
  const { engine, filters, state, runId } = selection;
  if (filters.length === 0 && (runId === undefined || !state.hasMarks)) return state.count;
  const [[count]] = await engine.lists(sql`select count(*) ${fromAll({ ...selection, order: [] })}`, "read");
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
