import { sql } from "kysely";
import type { AggregateFunction } from "../../generated/schema.js";
import { type ColumnType, TYPES } from "../../values/column-types.js";
import type { Value } from "../../values/value.js";
import { columnOf } from "../dataset-table.js";
import type { Sql } from "../engine.js";
import { int, runIn } from "../ids.js";
import { type GroupTerm, groupedQuery, numbered } from "./grouped.js";
import { sizeOf } from "./load-rows.js";
import { importIdOf, providerNameOf } from "./origin.js";
import { isLookupOf, type Selection } from "./selection.js";
import { confirmRead } from "./state.js";

/** How much of `2024-03-25` names each period. */
export const PERIODS = { day: 10, month: 7, year: 4 };

export type Grouping = "provider" | "import" | { readonly position: number; readonly period?: keyof typeof PERIODS };

/** Only `COUNT` goes without a column. */
export interface Measure {
  readonly fn: AggregateFunction;
  readonly position?: number;
}

export interface GroupSort {
  /** The place of a grouping, or a measure, which need not be among those that are given. */
  readonly by: number | Measure;
  readonly descending: boolean;
}

export interface GroupQuery {
  readonly groupings: readonly Grouping[];
  readonly measures: readonly Measure[];
  readonly order: readonly GroupSort[];
  readonly most: number;
}

export interface StoredGroup {
  readonly key: Value[];
  readonly count: number;
  /** For `SUM` and `AVG`, `value` is the text of the exact sum. `count` is how many values went into an `AVG`. */
  readonly values: { value: Value; count: number }[];
}

/** The first groups in the order asked and then by key: `most` of them, or fewer if their text is large. */
export async function readGroups(
  selection: Selection,
  { groupings, measures, order, most }: GroupQuery,
): Promise<{ groups: StoredGroup[]; hasMore: boolean }> {
  const { engine, reader, table, state } = selection;
  const { dialect } = engine;
  const computed: GroupTerm[] = [];
  const compute = (merge: GroupTerm["merge"], type: ColumnType, expression: Sql): Sql =>
    sql.raw(`g.v${computed.push({ merge, type, sql: expression }) - 1}`);

  const keys = groupings.map((grouping): { sql: Sql; type: ColumnType } => {
    // Ids are grouped, and only then named. As JSON's text does, a name sorts by code point.
    if (grouping === "provider")
      return {
        type: "text",
        sql: dialect.comparable({ type: "json", sql: providerNameOf(compute("key", "integer", sql`t._provider`)) }),
      };
    if (grouping === "import")
      return { type: "integer", sql: importIdOf(table, compute("key", "integer", runIn("t"))) };
    const column = columnOf(table, grouping.position);
    if (!grouping.period) return { type: column.type, sql: compute("key", column.type, dialect.comparable(column)) };
    return {
      type: "date",
      sql: compute("key", "text", sql`substr(${dialect.dayOf(column)}, 1, ${int(PERIODS[grouping.period])})`),
    };
  });
  const count = compute("count", "integer", sql`count(*)`);
  const measure = ({ fn, position }: Measure): { sql: Sql; type: ColumnType; count?: Sql } => {
    if (position === undefined) return { type: "integer", sql: count };
    const column = columnOf(table, position);
    const value = dialect.comparable(column);
    if (fn === "COUNT") return { type: "integer", sql: compute("count", "integer", sql`count(${value})`) };
    if (fn === "COUNT_DISTINCT")
      return { type: "integer", sql: compute("none", "integer", sql`count(distinct ${value})`) };
    if (fn === "SUM" || fn === "AVG") {
      const sum = compute("exactSum", "text", dialect.exactSum(column));
      return {
        type: column.type,
        sql: sum,
        count: fn === "AVG" ? compute("count", "integer", sql`count(${value})`) : undefined,
      };
    }
    // PostgreSQL knows no least boolean.
    const isFlag = TYPES[column.type].encoding === "flag";
    const extreme = fn === "MIN" ? "min" : "max";
    const found = sql`${sql.raw(extreme)}(${isFlag ? sql`cast(${value} as integer)` : value})`;
    return { type: column.type, sql: compute(extreme, isFlag ? "integer" : column.type, found) };
  };
  const values = measures.map(measure);
  const sortValue = (by: GroupSort["by"]): Sql => {
    if (typeof by === "number") return keys[by].sql;
    const found = values[measures.findIndex(({ fn, position }) => fn === by.fn && position === by.position)];
    const { sql: value, count: filled } = found ?? measure(by);
    if (by.fn === "SUM") return sql`cast(${value} as numeric)`;
    return by.fn === "AVG" ? sql`cast(${value} as numeric) * 1.0 / ${filled}` : value;
  };
  const terms = [
    ...order.map(({ by, descending }) => sql`${sortValue(by)} ${sql.raw(descending ? "desc" : "asc")} nulls last`),
    ...keys.map((key) => sql`${key.sql} nulls last`),
  ];

  const orderBy = keys.length === 0 ? sql`` : sql`order by ${sql.join(terms)}`;
  const first = sql`select * from (${await groupedQuery(selection, computed)}) as g ${orderBy} limit ${int(most + 1)}`;
  const given = [count, ...keys.map((key) => key.sql), ...values.flatMap((one) => [one.sql, one.count ?? int(0)])];
  const upToHere = sql`(${orderBy} rows unbounded preceding)`;
  const sized = sql`select count(*) over () as found, count(*) over ${upToHere} as place,
    sum(${sizeOf(dialect, [...keys, ...values])}) over ${upToHere} as total, ${numbered(given)} from (${first}) as g`;
  const lists = await reader.inTurn(!isLookupOf(selection), reader.signal, async () => {
    const query = sql`select * from (${sized}) as s where total <= ${reader.room(true)} or place = 1 order by place`;
    const found = await engine.lists(query, "read", reader.signal);
    reader.spend(Number(found.at(-1)?.[2] ?? 0));
    return found;
  });
  await confirmRead(engine.read, selection, state);
  const groups = lists.slice(0, most).map(([, , , rows, ...rest]) => ({
    key: rest.splice(0, keys.length),
    count: Number(rows),
    values: measures.map((_, at) => ({ value: rest[2 * at], count: Number(rest[2 * at + 1]) })),
  }));
  return { groups, hasMore: groups.length < Number(lists[0]?.[0] ?? 0) };
}
