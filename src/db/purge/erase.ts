import { setTimeout } from "node:timers/promises";
import { type Selectable, sql } from "kysely";
import { marksTable, rowsTable } from "../dataset-table.js";
import type { Engine } from "../engine.js";
import { inSequence } from "../imports/ledger.js";
import { deleteRun } from "../imports/runs.js";
import type { Db, Tables } from "../tables.js";
import { readHistories, tombstonesOf, writeTombstones } from "./tombstones.js";

export type Purge = Selectable<Tables["intake_purges"]>;

/** What a purge does to each table. A new table does not compile, and fails a test, until it is here. */
export const PURGE_RULES = {
  intake_imports: "by provider",
  intake_parts: "by provider",
  intake_mappings: "by provider",
  intake_statistics: "by provider",
  intake_deliveries: "by provider",
  intake_feeds: "by provider, unless it has an inbox",
  intake_inbox_files: "by provider, unless it has an inbox",
  intake_messages: "by run",
  intake_rejected: "by run",
  intake_digests: "by run",
  intake_providers: "kept",
  intake_purges: "kept",
  intake_purged: "kept",
  intake_tombstones: "kept",
  intake_meta: "kept",
  intake_datasets: "kept",
  intake_commits: "kept",
  intake_owners: "kept",
  intake_runs: "kept",
} as const satisfies Record<keyof Tables, string>;

const tablesPurged = (rule: (typeof PURGE_RULES)[keyof Tables]): string[] =>
  Object.entries(PURGE_RULES).flatMap(([name, own]) => (own === rule ? name : []));

const POLL_MS = 100;

/**
 * Takes the provider out of every reader's sight at one sequence number. The ids of its live rows are noted beforehand,
 * so that the transaction is small.
 */
export async function eraseHistory(engine: Engine, purge: Purge, signal: AbortSignal): Promise<void> {
  const { id, provider_id } = purge;
  const noted = await readHistories(engine.write, provider_id);
  for (const history of noted) await writeTombstones(engine.write, history, signal);
  await inSequence(engine, async (db, seq) => {
    // Another process may have got here first.
    if ((await readPurge(db, id)).seq !== null) return;
    for (const history of await readHistories(db, provider_id)) {
      const isNoted = noted.some((one) => one.dataset_id === history.dataset_id && one.last_seq === history.last_seq);
      if (!isNoted) await writeTombstones(db, history, signal);
      const row_count = tombstonesOf(db, history).select(
        sql<number>`coalesce(sum(last_id - first_id + 1), 0)`.as("count"),
      );
      await db
        .insertInto("intake_purged")
        .values({ ...history, seq, row_count })
        .execute();
    }
    await db
      .updateTable("intake_purges")
      .set({ seq, ...(await deleteRecords(db, purge)) })
      .where("id", "=", id)
      .execute();
  });
}

async function deleteRecords(
  db: Db,
  { provider_id, keeps_inbox }: Purge,
): Promise<{ runs: string; import_count: number }> {
  const own = { provider_id };
  // Reference rows are filed under a provider, but belong to the settings, from which they are loaded again.
  const populated = db
    .selectFrom("intake_parts")
    .select("dataset_id")
    .where((where) => where.and({ ...own, populated: 1 }));
  await db.updateTable("intake_datasets").set({ populated: 0 }).where("id", "in", populated).execute();
  // A held import's run has nobody at work on it who would close it.
  const held = db
    .selectFrom("intake_imports")
    .select("run_id")
    .where((where) => where.and({ ...own, status: "HELD" }));
  await db.deleteFrom("intake_runs").where("id", "in", held).execute();
  const imports = await db
    .deleteFrom("intake_imports")
    .where((where) => where.and(own))
    .returning("run_id")
    .execute();
  const inboxTables = keeps_inbox ? [] : tablesPurged("by provider, unless it has an inbox");
  for (const table of [...tablesPurged("by provider"), ...inboxTables])
    await sql`delete from ${sql.table(table)} where provider_id = ${provider_id}`.execute(db);
  await db
    .updateTable("intake_inbox_files")
    .set({ import_id: null, retries: 0 })
    .where((where) => where.and(own))
    .execute();
  return { runs: JSON.stringify(imports.flatMap(({ run_id }) => run_id ?? [])), import_count: imports.length };
}

/** Deletes what the erased imports stored, in small batches. It can stop anywhere, and any server can carry on. */
export async function deleteErased(db: Db, { runs }: Purge, signal: AbortSignal): Promise<void> {
  const datasets = await db.selectFrom("intake_datasets").select("id").execute();
  const tables = [...datasets.flatMap(({ id }) => [rowsTable(id), marksTable(id)]), ...tablesPurged("by run")];
  for (const runId of JSON.parse(runs) as number[]) {
    signal.throwIfAborted();
    for (const table of tables) await deleteRun(db, table, runId, signal);
  }
  // An import that was running goes on writing until it notices, and then its process, or else recovery, clears its run.
  const strays = db
    .selectFrom("intake_runs as run")
    .select(sql<number | null>`max(run.id)`.as("last"))
    .where(({ exists, not, selectFrom }) =>
      not(exists(selectFrom("intake_imports").select("id").whereRef("run_id", "=", "run.id"))),
    );
  let { last } = await strays.executeTakeFirstOrThrow();
  while (last !== null) {
    await setTimeout(POLL_MS, undefined, { signal });
    ({ last } = await strays.where("run.id", "<=", last).executeTakeFirstOrThrow());
  }
}

export const readPurge = (db: Db, id: number): Promise<Purge> =>
  db.selectFrom("intake_purges").selectAll().where("id", "=", id).executeTakeFirstOrThrow();
