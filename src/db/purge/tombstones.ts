import { sql } from "kysely";
import type { Integer } from "../../values/value.js";
import { rowsTable, type Table } from "../dataset-table.js";
import { idOf, int, lastIdOf, plus } from "../ids.js";
import { LATEST, live, visible } from "../rows/visibility.js";
import type { Db } from "../tables.js";

const BATCH = 5000;

/** A provider's history in one dataset, up to its last publishing or reverting. */
export interface History {
  readonly provider_id: number;
  readonly dataset_id: number;
  readonly last_seq: number;
}

export const readHistories = (db: Db, providerId: number): Promise<History[]> =>
  db
    .selectFrom("intake_parts")
    .select(["provider_id", "dataset_id", sql<number>`max(coalesce(reverted_seq, published_seq))`.as("last_seq")])
    .where("provider_id", "=", providerId)
    .groupBy(["provider_id", "dataset_id"])
    .execute();

export const tombstonesOf = (db: Db, { provider_id, dataset_id, last_seq }: History) =>
  db.selectFrom("intake_tombstones").where((where) => where.and({ provider_id, dataset_id, last_seq }));

/** Notes the ids of the live rows. The same history gives the same ranges, so it is safe to do twice, or twice at once. */
export async function writeTombstones(db: Db, history: History, signal: AbortSignal): Promise<void> {
  // Only its id is needed, and the dataset may have left the settings.
  const scope = { table: { id: history.dataset_id } as Table, providerId: history.provider_id };
  const parts = await sql<{
    run_id: number;
  }>`select run_id from intake_parts as p where ${visible(scope, LATEST)}`.execute(db);
  for (const { run_id: runId } of parts.rows) {
    for (let from: Integer | undefined = idOf(runId, 0); from !== undefined; ) {
      signal.throwIfAborted();
      const { rows }: { rows: { id: Integer }[] } = await sql<never>`
        select t._id as id from ${sql.table(rowsTable(history.dataset_id))} as t
        where t._id between ${int(from)} and ${int(lastIdOf(runId))} and ${live({ ...scope, runId }, LATEST)}
        order by t._id limit ${int(BATCH)}`.execute(db);
      const ranges = rangesOf(rows.map(({ id }) => id)).map((range) => ({ ...history, ...range }));
      if (ranges.length > 0)
        await db
          .insertInto("intake_tombstones")
          .values(ranges)
          .onConflict((conflict) => conflict.doNothing())
          .execute();
      from = rows.length < BATCH ? undefined : plus(rows[BATCH - 1].id, 1);
    }
  }
}

function rangesOf(ids: readonly Integer[]): { first_id: Integer; last_id: Integer }[] {
  const ranges: { first_id: Integer; last_id: Integer }[] = [];
  for (const id of ids) {
    const last = ranges.at(-1);
    if (last && plus(last.last_id, 1) === id) last.last_id = id;
    else ranges.push({ first_id: id, last_id: id });
  }
  return ranges;
}

/** Up to `most` of the ids, in order, from after one of them. */
export async function readTombstones(db: Db, history: History, after: Integer, most: number): Promise<Integer[]> {
  const ranges = await tombstonesOf(db, history)
    .select(["first_id", "last_id"])
    .where("last_id", ">", after)
    .orderBy("last_id")
    .limit(most)
    .execute();
  const ids: Integer[] = [];
  for (const { first_id: first, last_id: last } of ranges)
    for (let id = first > after ? first : plus(after, 1); id <= last && ids.length < most; id = plus(id, 1))
      ids.push(id);
  return ids;
}
