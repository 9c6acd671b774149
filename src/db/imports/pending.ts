import { sql } from "kysely";
import { isFinished, statusesIn } from "../../messages/statuses.js";
import type { Db } from "../tables.js";
import type { NewLedgerEntry } from "./ledger.js";

/** What a run would add to the ledger, and the revision of the dataset that its rows were written for. */
export type StagedEntry = Omit<NewLedgerEntry, "import_id" | "published_seq"> & { readonly revision: number };

/** Imports that are queued, running or held, oldest first and without their reports: one provider's, or everyone's. */
export const listPending = (db: Db, providerId?: number) =>
  db
    .selectFrom("intake_imports")
    .select(["id", "provider_id", "status", "mode", "dry_run", "received", "created_at", "moved_at"])
    .select(["owner_id", "run_id", "job", "attempts", "fingerprint"])
    .where("status", "in", statusesIn("working", "held"))
    // Without the `+ 0`, SQLite walks the provider's whole history, and leaves the index on the status unused.
    .$if(providerId !== undefined, (query) => query.where(sql`provider_id + 0`, "=", providerId))
    .orderBy("id")
    .execute();

export type PendingImport = Awaited<ReturnType<typeof listPending>>[number];

/** Those that go on by themselves, which a held one does not. */
export const listUnfinished = async (db: Db): Promise<PendingImport[]> =>
  (await listPending(db)).filter(({ status }) => !isFinished(status));

/** A provider has at most one held import, and nothing else of it lands meanwhile. */
export const findHeld = async (db: Db, providerId: number): Promise<PendingImport | undefined> =>
  (await listPending(db, providerId)).find(({ status }) => status === "HELD");
