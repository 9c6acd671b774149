import { sql } from "kysely";
import { columnOf, type Table } from "../dataset-table.js";
import type { Sql, TypedSql } from "../engine.js";
import { int, runIn } from "../ids.js";

/** Where a row came from, as columns beside its own. They have the positions -1, -2 and -3. */
export const ORIGIN_COLUMNS = ["_provider", "_importId", "_line"];

export function originPosition(name: string): number | undefined {
  const at = ORIGIN_COLUMNS.indexOf(name);
  return at < 0 ? undefined : -1 - at;
}

export const providerNameOf = (id: Sql): Sql => sql`(select name from intake_providers where id = ${id})`;

export const importIdOf = (table: Table, run: Sql): Sql =>
  sql`(select o.import_id from intake_parts as o where o.run_id = ${run} and o.dataset_id = ${int(table.id)})`;

/** A column of the row `t`: one of the dataset's, or of its origin. */
export function cellAt(table: Table, position: number): TypedSql {
  switch (ORIGIN_COLUMNS[-1 - position]) {
    case "_provider":
      return { type: "text", sql: providerNameOf(sql`t._provider`) };
    case "_importId":
      // An id is text everywhere else in the API.
      return { type: "text", sql: sql`cast(${importIdOf(table, runIn("t"))} as text)` };
    case "_line":
      return { type: "integer", sql: sql`t._line` };
    default:
      return columnOf(table, position);
  }
}
