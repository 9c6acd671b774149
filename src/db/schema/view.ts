import { sql } from "kysely";
import { columnOf, rowsTable, type Table } from "../dataset-table.js";
import { LATEST, live } from "../rows/visibility.js";
import type { Db } from "../tables.js";

/** PostgreSQL cuts names at 63 bytes, and SQLite ignores their case. */
function viewNames(names: readonly string[]): string[] {
  const taken = new Set<string>();
  return names.map((name) => {
    for (let copy = 1; ; copy++) {
      const suffix = copy === 1 ? "" : `_${copy}`;
      const letters = [...name];
      while (Buffer.byteLength(letters.join("") + suffix) > 63) letters.pop();
      const unique = letters.join("") + suffix;
      if (taken.has(unique.toLowerCase())) continue;
      taken.add(unique.toLowerCase());
      return unique;
    }
  });
}

/** The view that shows a dataset's live rows and their provider to `sqlite3` and `psql`. */
export function viewSql(db: Db, table: Table): string {
  const { name, columns } = table.dataset;
  const provider = sql`(select name from intake_providers where id = t._provider)`;
  const names = viewNames([...columns.map((column) => column.name), "provider"]);
  const list = [...columns.map((_, position) => columnOf(table, position).sql), provider].map(
    (value, at) => sql`${value} as ${sql.id(names[at])}`,
  );
  return sql`create view ${sql.id(name)} as select ${sql.join(list)} from ${sql.table(rowsTable(table.id))} as t where ${live({ table }, LATEST)}`.compile(
    db,
  ).sql;
}
