import { sql } from "kysely";
import { sqlTypes, TYPES } from "../../values/column-types.js";
import type { Dialect } from "../engine.js";
import { replaceView } from "./replace-view.js";

const columnTypes: Dialect["columnTypes"] = {
  ...sqlTypes("postgres"),
  serial: "bigint generated always as identity primary key",
  id: "bigint primary key",
};

export const postgresDialect: Dialect = {
  columnTypes,
  now: sql`(extract(epoch from clock_timestamp()) * 1000)::bigint`,
  mostColumns: { table: 1600, key: 32 },
  replaceView,
  hasTable: (name) =>
    sql`select count(*) as found from pg_tables where tablename = ${name} and schemaname = current_schema()`,
  comparable: (column) =>
    TYPES[column.type].encoding === "json" ? sql`(${column.sql}::text collate "C")` : column.sql,
  contains: (text, part) => sql`strpos(lower(${text}), ${part}) > 0`,
  asText: ({ sql: column, type }) =>
    TYPES[type].encoding === "instant"
      ? sql`to_char(${column}, 'YYYY-MM-DD"T"HH24:MI:SS.MS"Z"')`
      : sql`${column}::text`,
  jsonString: (text) => sql`to_json(${text})::text`,
  joinedBytes(column) {
    const text =
      TYPES[column.type].encoding === "flag" ? sql`${column.sql}::integer::text` : postgresDialect.asText(column);
    return sql`string_agg(textsend(${text}), decode('00', 'hex'))`;
  },
  // A float becomes a numeric of 15 digits, as in `toExact`.
  exactSum: (column) => sql`sum(${column.sql}::numeric)::text`,
  dayOf: (column) => sql`(${column.sql}::date::text collate "C")`,
  stoppable: sql`true`,
  isAmong: (value, query) => sql`${value} = any (array (${query}))`,
  tuples(types, tuples) {
    const lists = types.map((type, at) => {
      const element = TYPES[type].encoding === "text" ? "text" : columnTypes[type];
      return sql`${tuples.map((tuple) => (tuple[at] === null ? null : String(tuple[at])))}::${sql.raw(element)}[]`;
    });
    const names = sql.raw(types.map((_, at) => `k${at}`).join());
    return sql`(select place - 1 as n, ${names} from unnest(${sql.join(lists)}) with ordinality as u(${names}, place)) as k`;
  },
  // The offset keeps the planner from making this a hash join over a table that it still believes to be small.
  probe: (table, on) => sql`cross join lateral (select * from ${sql.table(table)} as t where ${on} offset 0) as t`,
};
