import { sql } from "kysely";
import { marksTable, type Table } from "../dataset-table.js";
import type { Engine, Sql } from "../engine.js";
import { idOf, inRun, int, lastIdOf, SPAN } from "../ids.js";
import type { StagedEntry } from "../imports/pending.js";
import { sameKeyIn } from "../rows/by-key.js";
import { all, inRuns } from "../rows/visibility.js";

/**
 * From this ordinal on, a run's marks are those of the rows that it removes. A `REPLACE` writes them too, though it
 * supersedes those rows anyway, so that what it removed can be listed without comparing keys.
 */
export const FIRST_REMOVAL = SPAN / 2;

/** Given that the row `t` was live just before an entry of the ledger, whether that took it away with nothing in its place. */
export async function removedBy(
  engine: Engine,
  table: Table,
  entry: Omit<StagedEntry, "revision">,
): Promise<Sql<boolean>> {
  const { run_id: runId, written } = entry;
  const marks = (where: Sql<boolean>) => sql`select row_id from ${sql.table(marksTable(table.id))} where ${where}`;
  const removals = marks(sql`_id between ${int(idOf(runId, FIRST_REMOVAL))} and ${int(lastIdOf(runId))}`);
  if (entry.deleted === 0 || (await sql`${removals} limit 1`.execute(engine.read)).rows.length > 0)
    return sql`t._id in (${removals})`;
  // It has no key, or was stored in format 1, which did not tell its marks apart.
  const marked = sql<boolean>`t._id in (${marks(inRun(runId))})`;
  return all([
    entry.replaces ? sql`(${inRuns("t", sql`p.populated = 0`)} or ${marked})` : marked,
    entry.keyed === 1 && sql`${sameKeyIn(engine.dialect, table, { runId, written })} is null`,
  ]);
}
