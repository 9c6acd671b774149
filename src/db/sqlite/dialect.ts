import { sql } from "kysely";
import { sqlTypes, TYPES } from "../../values/column-types.js";
import type { Value } from "../../values/value.js";
import { concat } from "../concat.js";
import type { Dialect, ExportQuery, Sql } from "../engine.js";
import { viewBody } from "../schema/view.js";

function jsonValue(value: Value): string {
  // As bare digits, a large decimal would be read as an integer that differs from the stored float.
  if (typeof value === "number" && Math.abs(value) > Number.MAX_SAFE_INTEGER) return value.toExponential();
  return typeof value === "bigint" ? String(value) : JSON.stringify(value);
}

/** The nearest whole cents of a decimal between -1e8 and 1e8, and for any other decimal a wrong number of 11 digits at most. */
const centsOf = (column: Sql): Sql =>
  sql`(cast(${column} * 100 + 10000000000.5 as integer) % 20000000000 - 10000000000)`;

export const sqliteDialect: Dialect = {
  columnTypes: {
    ...sqlTypes("sqlite"),
    serial: "integer primary key autoincrement",
    id: "integer primary key",
  },
  now: sql`cast(unixepoch('subsec') * 1000 as integer)`,
  mostColumns: { table: 2000, key: 2000 },
  // SQLite has no grants, and other views find this one by its name.
  async replaceView(db, formerName, view) {
    await sql`drop view if exists ${sql.id(formerName)}`.execute(db);
    await sql`create view ${viewBody(view)}`.execute(db);
  },
  hasTable: (name) => sql`select count(*) as found from sqlite_schema where name = ${name}`,
  comparable: (column) => column.sql,
  contains: (text, part) => sql`instr(lower(${text}), ${part}) > 0`,
  asText({ sql: column, type }) {
    const { encoding } = TYPES[type];
    if (encoding === "flag") return sql`case ${column} when 1 then 'true' when 0 then 'false' end`;
    if (encoding !== "float") return sql`${column}`;
    // `printf` takes a third of an export's time. Whole cents have few digits, which SQLite spells the same without it.
    // Only a float of more than 15 digits needs the slower `float_text`, and one in whole millionths has no more.
    const isShort = sql`abs(${column}) < 1e9 and round(${column} * 1e6) / 1e6 = ${column}`;
    const spelled = sql`case when ${isShort} then printf('%.15g', ${column}) else float_text(${column}) end`;
    return sql`case when ${centsOf(column)} / 100.0 <> ${column} then ${spelled}
      when ${column} = cast(${column} as integer) then cast(${column} as integer) else ${column} end`;
  },
  jsonString: (text) => sql`json_quote(${text})`,
  joinedBytes: (column) => sql`cast(group_concat(${column.sql}, x'00') as blob)`,
  exactSum({ sql: column, type }) {
    if (type === "text")
      return sql`case when count(${column}) > 0 then exact_sum(${column}, 0, 0) filter (where ${column} is not null) end`;
    // SQLite adds up whole cents, cut so that their sum stays within 64 bits. Only for a value that is not its cents
    // does the slower `exact_sum` add what is missing.
    const isFloat = TYPES[type].encoding === "float";
    const units = isFloat ? centsOf(column) : sql`(${column} % 10000000000)`;
    const [power, whole] = isFloat ? [sql`-2`, sql`${units} / 100.0`] : [sql`0`, units];
    return sql`exact_add(sum(${units}), ${power}, exact_sum(${column}, ${units}, ${power}) filter (where ${whole} <> ${column}))`;
  },
  dayOf: (column) => sql`substr(${column.sql}, 1, 10)`,
  stoppable: sql`(t._id & 127 or still_wanted())`,
  isAmong: (value, query) => sql`${value} in (${query})`,
  tuples(types, tuples) {
    const isSingle = types.length === 1;
    const json = tuples.map((tuple) => (isSingle ? jsonValue(tuple[0]) : `[${tuple.map(jsonValue).join()}]`));
    const parts = types.map((_, at) => sql.raw(isSingle ? "value as k0" : `value ->> ${at} as k${at}`));
    return sql`(select key as n, ${sql.join(parts)} from json_each(${`[${json.join()}]`})) as k`;
  },
  // SQLite keeps the order of a cross join.
  probe: (table, on) => sql`cross join ${sql.table(table)} as t on ${on}`,
};

/** One expression for a whole line, since a string for each cell costs far more. NUL, which no text holds, ends each cell. */
export function exportLine({ cells }: ExportQuery): Sql {
  const written = cells.map((cell) => sql`ifnull(${sqliteDialect.asText(cell)}, '')`);
  return concat([...written, sql`''`], sql`char(0)`);
}
