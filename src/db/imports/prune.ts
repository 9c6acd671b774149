import { sql } from "kysely";
import { statusesIn } from "../../messages/statuses.js";
import { marksTable, rowsTable } from "../dataset-table.js";
import type { Engine, Sql } from "../engine.js";
import { int } from "../ids.js";
import { deleteDigests } from "../keys/digests.js";
import { supersededBy } from "../rows/visibility.js";
import { type Db, DOOMED, GONE, KEPT } from "../tables.js";
import { inSequence } from "./ledger.js";
import { deleteDetails, deleteRun, forEachRange } from "./runs.js";

/** Marks what lies beyond a provider's newest `keep` imports. From then on nothing reads it, and nothing can restore it. */
export function doomHistory(engine: Engine, providerId: number, keep: number): Promise<void> {
  const provider = int(providerId);
  const beyondNewest = (column: string, among: string) => sql<number>`(
    select ${sql.raw(column)} from intake_imports where provider_id = ${provider} and ${sql.raw(among)}
    order by ${sql.raw(column)} desc limit 1 offset ${int(keep)})`;
  const horizon = beyondNewest("published_seq", "published_seq is not null and reverted_at is null");
  return inSequence(engine, async (db) => {
    const run = (statement: Sql) => statement.execute(db);
    // The rows that an old import changed, removed or replaced.
    await run(sql`update intake_parts as p set displaced_pruned = ${int(DOOMED)}
      where provider_id = ${provider} and displaced_pruned = ${int(KEPT)} and reverted_seq is null
      and published_seq <= ${horizon} and replaces + retired + retired_populated > 0`);
    // An import's own rows, once it is old and reverted, or an old one has replaced it.
    await run(sql`update intake_parts as p set rows_pruned = ${int(DOOMED)}
      where provider_id = ${provider} and rows_pruned = ${int(KEPT)} and (
        ${supersededBy(sql`r.displaced_pruned > ${int(KEPT)}`)}
        or (reverted_seq is not null and published_seq <= ${beyondNewest("published_seq", "published_seq is not null")}))`);
    // An old import's messages and rejected records, once none of its rows is kept.
    await run(sql`update intake_imports as i set details_pruned = ${int(DOOMED)}
      where provider_id = ${provider} and details_pruned = ${int(KEPT)} and run_id is not null
      and status not in (${sql.join(statusesIn("working", "held"))})
      and id <= case dry_run when 1 then ${beyondNewest("id", "true")} else ${beyondNewest("id", "dry_run = 0")} end
      and not exists (select 1 from intake_parts as p where p.run_id = i.run_id and p.rows_pruned = ${int(KEPT)})`);
  });
}

/** Deletes what is doomed, in small batches. It can stop anywhere, and any server can carry on. */
export async function deleteDoomed(db: Db, signal: AbortSignal): Promise<void> {
  const parts = await db
    .selectFrom("intake_parts")
    .select(["run_id", "dataset_id", "displaced_pruned", "rows_pruned"])
    .where((where) => where.or({ displaced_pruned: DOOMED, rows_pruned: DOOMED }))
    .orderBy("published_seq")
    .execute();
  for (const { run_id, dataset_id, displaced_pruned, rows_pruned } of parts) {
    const [rows, marks] = [rowsTable(dataset_id), marksTable(dataset_id)];
    const part = db.updateTable("intake_parts").where("run_id", "=", run_id).where("dataset_id", "=", dataset_id);
    if (displaced_pruned === DOOMED) {
      // A mark goes only after its row, which would otherwise be live again.
      await forEachRange(db, marks, run_id, async (range) => {
        const marked = sql`select row_id from ${sql.table(marks)} where ${range}`;
        await sql`delete from ${sql.table(rows)} where _id in (${marked})`.execute(db);
        await sql`delete from ${sql.table(marks)} where ${range}`.execute(db);
        signal.throwIfAborted();
      });
      await part.set({ displaced_pruned: GONE }).execute();
    }
    if (rows_pruned === DOOMED) {
      await deleteRun(db, marks, run_id, signal);
      await deleteRun(db, rows, run_id, signal);
      await deleteDigests(db, dataset_id, run_id);
      await part.set({ rows_pruned: GONE }).execute();
    }
  }
  const imports = db.selectFrom("intake_imports").select(["id", "run_id"]).where("details_pruned", "=", DOOMED);
  for (const { id, run_id } of await imports.execute()) {
    if (run_id !== null) await deleteDetails(db, run_id);
    await db.updateTable("intake_imports").set({ details_pruned: GONE }).where("id", "=", id).execute();
  }
}
