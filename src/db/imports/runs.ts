import { sql } from "kysely";
import type { Integer } from "../../values/value.js";
import { marksTable, rowsTable } from "../dataset-table.js";
import type { Sql } from "../engine.js";
import { idOf, int, lastIdOf, plus } from "../ids.js";
import { prepared, preparedWrite } from "../prepared.js";
import type { Db } from "../tables.js";

/** Few enough that other writers hardly notice. */
const DELETE_BATCH = 5000;

const insertRun = prepared((db, values: { owner_id: string }) =>
  db.insertInto("intake_runs").values(values).returning("id"),
);

export const openRun = async (db: Db, leaseId: string): Promise<number> =>
  (await insertRun(db, { owner_id: leaseId }))[0].id;

/** The run of a held import stays open, but is listed only once that is declined. */
export const listOpenRuns = (db: Db) =>
  db
    .selectFrom("intake_runs as run")
    .leftJoin("intake_imports as i", (join) => join.onRef("i.run_id", "=", "run.id").on("i.status", "=", "HELD"))
    .selectAll("run")
    .where("i.id", "is", null)
    .execute();

const deleteOpenRun = preparedWrite((db, { id }: { id: number }) => db.deleteFrom("intake_runs").where("id", "=", id));

export async function closeRun(db: Db, runId: number): Promise<void> {
  await deleteOpenRun(db, { id: runId });
}

/** Calls back with ranges of `_id` that cover a run's entries in a table, a small batch at a time. */
export async function forEachRange(
  db: Db,
  table: string,
  runId: number,
  work: (range: Sql<boolean>) => Promise<unknown>,
): Promise<void> {
  for (let from = idOf(runId, 0); ; ) {
    const query = sql<{ first: Integer | null }>`
      select min(_id) as first from ${sql.table(table)} where ${between(from, lastIdOf(runId))}`;
    const [{ first }] = (await query.execute(db)).rows;
    if (first === null) return;
    from = plus(first, DELETE_BATCH);
    await work(between(first, plus(from, -1)));
  }
}

const between = (first: Integer, last: Integer) => sql<boolean>`_id between ${int(first)} and ${int(last)}`;

export const deleteRun = (db: Db, table: string, runId: number, signal?: AbortSignal): Promise<void> =>
  forEachRange(db, table, runId, (range) => {
    signal?.throwIfAborted();
    return sql`delete from ${sql.table(table)} where ${range}`.execute(db);
  });

export async function deleteDetails(db: Db, runId: number): Promise<void> {
  await deleteRun(db, "intake_rejected", runId);
  await deleteRun(db, "intake_messages", runId);
}

/** Deletes what a run staged, unless it was published after all. Its messages stay if its import still shows them. */
export async function clearRun(db: Db, runId: number): Promise<void> {
  const owner = await db
    .selectFrom("intake_imports")
    .select(["status", "published_seq"])
    .where("run_id", "=", runId)
    .executeTakeFirst();
  if (owner?.status === "RUNNING" || owner?.status === "HELD") return;
  if (owner?.published_seq == null) {
    for (const { id } of await db.selectFrom("intake_datasets").select("id").execute()) {
      await deleteRun(db, marksTable(id), runId);
      await deleteRun(db, rowsTable(id), runId);
    }
    await deleteRun(db, "intake_digests", runId);
    if (!owner) await deleteDetails(db, runId);
  }
  await closeRun(db, runId);
}
