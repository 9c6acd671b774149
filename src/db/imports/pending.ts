import { sql } from "kysely";
import { isFinished, statusesIn } from "../../messages/statuses.js";
import { prepared } from "../prepared.js";
import type { Db } from "../tables.js";
import type { NewLedgerEntry } from "./ledger.js";
import { stands } from "./records.js";

/** What a run would add to the ledger, and the revision of the dataset that its rows were written for. */
export type StagedEntry = Omit<NewLedgerEntry, "import_id" | "published_seq"> & { readonly revision: number };

interface Scope {
  readonly providerId?: number;
  /** Quicker to find, since PostgreSQL's index lists every import as running until the next vacuum. */
  readonly onlyHeld?: boolean;
}

const selectPending = (db: Db, { providerId, onlyHeld }: Scope) =>
  db
    .selectFrom("intake_imports")
    .select(["id", "provider_id", "status", "mode", "dry_run", "received", "created_at", "moved_at"])
    .select(["owner_id", "run_id", "job", "attempts", "fingerprint"])
    .where("status", "in", onlyHeld ? statusesIn("held") : statusesIn("working", "held"))
    // Without the `+ 0`, SQLite walks the provider's whole history, and leaves the index on the status unused.
    .$if(providerId !== undefined, (query) => query.where(sql`provider_id + 0`, "=", providerId))
    .orderBy("id");

const readPending = prepared(selectPending);

export type PendingImport = Awaited<ReturnType<typeof readPending>>[number];

/** Imports that are queued, running or held, oldest first and without their reports: one provider's, or everyone's. */
export const listPending = (db: Db, providerId?: number): Promise<PendingImport[]> => readPending(db, { providerId });

/** Those that go on by themselves, which a held one does not. */
export const listUnfinished = async (db: Db): Promise<PendingImport[]> =>
  (await listPending(db)).filter(({ status }) => !isFinished(status));

/** A provider has at most one held import, and nothing else of it lands meanwhile. */
export const heldAmong = (pending: readonly PendingImport[]): PendingImport | undefined =>
  pending.find(({ status }) => status === "HELD");

export const findHeld = async (db: Db, providerId: number): Promise<PendingImport | undefined> =>
  (await readPending(db, { providerId, onlyHeld: true }))[0];

/** What a running import must know of its provider's other imports, as of one moment. */
export interface Others {
  readonly pending: readonly PendingImport[];
  readonly held: PendingImport | undefined;
  /** False if none that stands had the same bytes, which spares a new file every search for a repeat. */
  readonly mayRepeat: boolean;
  /** The sequence number of that moment. */
  readonly sequence: number;
}

type Asking = Required<Scope> & { readonly contentHash: string };

/** It has a row even if no import is pending, so as to tell the rest. */
const readPendingAndSame = prepared((db, given: Asking) =>
  db
    .selectFrom("intake_meta as meta")
    .leftJoin(selectPending(db, given).clearOrderBy().as("pending"), (join) => join.onTrue())
    .selectAll("pending")
    .select("meta.sequence")
    .select(
      db
        .selectFrom("intake_imports as i")
        .select("i.id")
        .where("i.provider_id", "=", given.providerId)
        .where("i.content_hash", "=", given.contentHash)
        .where(stands)
        .limit(1)
        .as("same"),
    )
    .orderBy("pending.id"),
);

export async function readOthers(db: Db, asking: Asking): Promise<Others> {
  const rows = await readPendingAndSame(db, asking);
  const pending = rows.filter(({ id }) => id !== null) as PendingImport[];
  return { pending, held: heldAmong(pending), mayRepeat: rows[0].same !== null, sequence: rows[0].sequence };
}
