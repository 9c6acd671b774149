import { statusesIn } from "../../messages/statuses.js";
import type { Db } from "../tables.js";
import type { NewLedgerEntry } from "./ledger.js";

/** What a run would add to the ledger, and the revision of the dataset that its rows were written for. */
export type StagedEntry = Omit<NewLedgerEntry, "import_id" | "published_seq"> & { readonly revision: number };

/** Imports that are queued, running or held, oldest first: one provider's, or everyone's. */
export const listPending = (db: Db, providerId?: number) =>
  db
    .selectFrom("intake_imports")
    .select(["id", "provider_id", "status", "mode", "dry_run", "received", "created_at", "moved_at"])
    .select(["owner_id", "run_id", "job", "attempts", "fingerprint"])
    .where("status", "in", statusesIn("working", "held"))
    .where((where) => where.and({ provider_id: providerId }))
    .orderBy("id")
    .execute();

export type PendingImport = Awaited<ReturnType<typeof listPending>>[number];

/** A provider has at most one held import, and nothing else of it lands meanwhile. */
export const findHeld = async (db: Db, providerId: number): Promise<PendingImport | undefined> =>
  (await listPending(db, providerId)).find(({ status }) => status === "HELD");

/** The provider's imports that were accepted after this one and have landed, and still stand. */
export const listOvertakers = (db: Db, providerId: number, importId: number) =>
  db
    .selectFrom("intake_imports")
    .select(["id", "mode"])
    .where("provider_id", "=", providerId)
    .where("id", ">", importId)
    .where("published_seq", "is not", null)
    .where("reverted_at", "is", null)
    .orderBy("id")
    .execute();

/** Whether any of these providers' rows have changed since a sequence number. */
export async function hasChangedSince(db: Db, providerKeys: readonly string[], seq: number): Promise<boolean> {
  const found = await db
    .selectFrom("intake_parts as part")
    .innerJoin("intake_providers as provider", "provider.id", "part.provider_id")
    .select("part.run_id")
    .where("provider.key", "in", providerKeys)
    .where((where) => where.or([where("part.published_seq", ">", seq), where("part.reverted_seq", ">", seq)]))
    .limit(1)
    .executeTakeFirst();
  return found !== undefined;
}
