import { sql } from "kysely";
import type { Engine } from "../engine.js";
import type { Db } from "../tables.js";
import type { Purge } from "./erase.js";

const unfinished = (db: Db) => db.updateTable("intake_purges").where("finished_at", "is", null);

/** Puts a purge on record, durably, so that it is carried out whatever happens to this process. */
export const createPurge = (
  { write }: Engine,
  values: Pick<Purge, "provider_id" | "owner_id" | "keeps_inbox">,
): Promise<Purge> =>
  write
    .transaction()
    .execute((db) => db.insertInto("intake_purges").values(values).returningAll().executeTakeFirstOrThrow());

/** Takes over the provider's unfinished purges. */
export const claimPurgesOf = (db: Db, providerId: number, owner_id: string): Promise<Purge[]> =>
  unfinished(db).set({ owner_id }).where("provider_id", "=", providerId).returningAll().execute();

/** The providers with an unfinished purge that no other living process is working on. */
export async function findStalled(db: Db, leaseId: string): Promise<number[]> {
  const others = db.selectFrom("intake_owners").select("id").where("id", "<>", leaseId);
  const stalled = db.selectFrom("intake_purges").where("finished_at", "is", null).where("owner_id", "not in", others);
  return (await stalled.select("provider_id").distinct().execute()).map(({ provider_id }) => provider_id);
}

/** Resolves to how many live rows it erased. */
export async function finishPurge(db: Db, { id, seq }: Purge): Promise<number> {
  await unfinished(db).set({ finished_at: Date.now(), runs: "[]" }).where("id", "=", id).execute();
  const total = db.selectFrom("intake_purged").select(sql<number>`coalesce(sum(row_count), 0)`.as("count"));
  return (await total.where("seq", "=", seq).executeTakeFirstOrThrow()).count;
}
