import { sql } from "kysely";
import type { Integer, Value } from "../../values/value.js";
import { columnOf, rowsTable } from "../dataset-table.js";
import type { Sql } from "../engine.js";
import { int } from "../ids.js";
import type { SortKey } from "./filter.js";
import { fromAll, hasIndex, isScan, orderBy, type Selection, slices } from "./selection.js";
import { all, notRetired } from "./visibility.js";

/** The last row of the page before: its id, and its value for each sort key. */
export interface Position {
  readonly id: Integer;
  readonly values: readonly Value[];
}

/** For each row that is wanted, how many are sorted out before it is known which of them are retired. */
const CANDIDATES = 8;

/** The ids of the first `most` rows in the selection's order. */
export async function findSortedIds(selection: Selection, most: number, after?: Position): Promise<Integer[]> {
  if (hasIndex(selection)) return byIndex(selection, most, after);
  const found = await Promise.all(slices(selection).map((slice) => byScan(slice, most, after)));
  if (found.filter((ids) => ids.length > 0).length < 2) return found.flat();
  const { engine, table, order } = selection;
  const ids = engine.dialect.tuples(
    ["integer"],
    found.flat().map((id) => [id]),
  );
  const rest = sql`from ${ids} ${engine.dialect.probe(rowsTable(table.id), sql`t._id = k.k0`)} ${orderBy(order)}`;
  return firstIds(selection, rest, most, false);
}

async function firstIds({ reader }: Selection, rest: Sql, most: number, scans: boolean): Promise<Integer[]> {
  return (await reader.lists(sql`select t._id ${rest} limit ${int(most)}`, scans)).map(([id]) => id as Integer);
}

/** To look for a mark on every row would take longer than the scan, so at first only the leading rows are checked. */
async function byScan(selection: Selection, most: number, after: Position | undefined): Promise<Integer[]> {
  const { reader, table, state, order } = selection;
  const sorted = (rows: Selection) =>
    sql`${fromAll(rows)} and ${all([after && beyond(order, after)])} ${orderBy(order)}`;
  if (state.hasMarks) {
    const keys = [...new Set(order.map(({ position }) => position))].map((position) => columnOf(table, position).sql);
    const unchecked = sorted({ ...selection, state: { ...state, hasMarks: false } });
    const leading = await reader.lists(
      sql`select t._id, ${notRetired(selection, int(state.seq))}
        from (select t._id, ${sql.join(keys)} ${unchecked} limit ${int(most * CANDIDATES)}) as t ${orderBy(order)}`,
      true,
    );
    const ids = leading.flatMap(([id, isLive]) => (isLive ? (id as Integer) : []));
    if (ids.length >= most || leading.length < most * CANDIDATES) return ids.slice(0, most);
  }
  return firstIds(selection, sorted(selection), most, true);
}

/** Rows whose first key is filled, then those where it is null. Asked apart, each can be read off an index. */
async function byIndex(selection: Selection, most: number, after: Position | undefined): Promise<Integer[]> {
  const { order } = selection;
  const [first] = order;
  const inNulls = after?.values[0] === null;
  const start =
    after &&
    sql<boolean>`${first.sql} ${sql.raw(first.descending ? "<=" : ">=")} ${after.values[0]} and ${beyond(order, after)}`;
  const filled = sql`${fromAll(selection)} and ${all([sql`${first.sql} is not null`, start])} ${orderBy(order, true)}`;
  const ids = inNulls ? [] : await firstIds(selection, filled, most, isScan(selection));
  if (ids.length === most) return ids;
  const nulls = sql`${fromAll(selection)} and ${all([sql`${first.sql} is null`, after && inNulls && beyond(order, after)])} ${orderBy(order.slice(1))}`;
  return [...ids, ...(await firstIds(selection, nulls, most - ids.length, isScan(selection)))];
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
