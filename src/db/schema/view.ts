import { sql } from "kysely";
import { columnOf, rowsTable, type Table } from "../dataset-table.js";
import type { Sql } from "../engine.js";
import { inPart } from "../ids.js";
import { LATEST, notRetired, visible } from "../rows/visibility.js";
import type { StoredColumn } from "./dataset-sql.js";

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

export interface ViewColumn {
  readonly name: string;
  readonly value: Sql;
  /** What the view called the same values until now, if it had them. */
  readonly formerName?: string;
}

/** The view that shows a dataset's live rows and their provider to `sqlite3` and `psql`. */
export interface View {
  readonly name: string;
  readonly columns: readonly ViewColumn[];
  /** The query from its `from` on. */
  readonly rest: Sql;
}

export function viewOf(table: Table, before: readonly StoredColumn[]): View {
  const { name, columns } = table.dataset;
  const names = viewNames([...columns.map((column) => column.name), "provider"]);
  const formerNames = viewNames(before.map((column) => column.name));
  const own = columns.map((_, at) => ({
    name: names[at],
    value: columnOf(table, at).sql,
    formerName: formerNames[before.findIndex(({ slot }) => slot === table.slots[at])],
  }));
  const provider = sql`(select name from intake_providers where id = t._provider)`;
  const last = names[columns.length];
  return {
    name,
    columns: [...own, { name: last, value: provider, formerName: last }],
    // Starting from the ledger, it seeks the ranges of ids that are live, and passes over the rows that were replaced.
    rest: sql`from intake_parts as p cross join ${sql.table(rowsTable(table.id))} as t
      where ${visible({ table }, LATEST)} and ${inPart} and ${notRetired({ table }, LATEST)}`,
  };
}

/** What follows `create view`. */
export const viewBody = ({ name, columns, rest }: View): Sql =>
  sql`${sql.id(name)} as select ${sql.join(columns.map((column) => sql`${column.value} as ${sql.id(column.name)}`))} ${rest}`;
