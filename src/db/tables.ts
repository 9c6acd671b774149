import type { Generated, Kysely } from "kysely";
import type { ImportMode, ImportStatus, MessageCode, Severity } from "../generated/schema.js";
import type { Integer } from "../values/value.js";
import type { FeedTables } from "./feeds/tables.js";
import type { PurgeTables } from "./purge/tables.js";
import type { WebhookTables } from "./webhooks/tables.js";

/** 1 or 0, which both engines take. */
export type Flag = number;

/** Pruning first marks what it will delete, so that no reader sees half of it. */
export const KEPT = 0;
export const DOOMED = 1;
export const GONE = 2;

export interface Tables extends FeedTables, PurgeTables, WebhookTables {
  /** One row. */
  intake_meta: {
    format: number;
    /** Names the database's spool folder. */
    id: string;
    /** Signs download links and cursors, and keys the digests of rows. */
    secret: string;
    /** The number that the last publishing or reverting took. */
    sequence: number;
  };
  intake_datasets: {
    id: Generated<number>;
    name: string;
    /** JSON: a `StoredDataset`. */
    definition: string;
    /** Goes up when a type or key changes, after which a server with the old settings may not publish. */
    revision: number;
    populated: Flag;
  };
  intake_providers: {
    id: Generated<number>;
    key: string;
    name: string;
    /** The run that holds the provider's lock, for as long as its import is running. */
    locked_by: number | null;
  };
  /** On PostgreSQL, a receipt for each transaction of the last day. `postgres/commit.ts` says why. */
  intake_commits: { id: string; landed: Flag; at: number };
  /** The mapping that was saved for a provider. `entries` is JSON. */
  intake_mappings: { provider_id: number; entries: string; saved_by: string; saved_at: number };
  /** The processes that are using the database. */
  intake_owners: { id: string; machine: string; pid: number; lease_until: number };
  /**
   * Attempts at an import whose rows are neither published nor cleared. Rows are filed under their run, so a frozen
   * server that wakes cannot write into the attempt that replaced its own.
   */
  intake_runs: { id: Generated<number>; owner_id: string };
  intake_imports: {
    id: Generated<number>;
    provider_id: number;
    status: ImportStatus;
    mode: ImportMode;
    dry_run: Flag;
    owner_id: string | null;
    run_id: number | null;
    /** JSON: what a background import is to load, once that is safely received. */
    job: string | null;
    attempts: Generated<number>;
    /** Whether its files have arrived whole. Until then, it keeps later imports waiting only while it moves. */
    received: Generated<Flag>;
    /** When its progress last changed. */
    moved_at: number | null;
    /** Stands for its files' bytes. Null if it was stored in format 1. */
    content_hash: string | null;
    /** Stands for its bytes, and for all in the layout and options that decides which rows they give. */
    fingerprint: string | null;
    /** JSON, while it is held: the `StagedEntry` list that approving adds to the ledger. */
    staged: string | null;
    /** JSON: its counts, files and summary. */
    report: string;
    published_seq: number | null;
    details_pruned: Generated<number>;
    created_at: number;
    started_at: number | null;
    finished_at: number | null;
    reverted_at: number | null;
    /** Who approved or declined it while it was held, and when. */
    decided_by: string | null;
    decided_at: number | null;
  };
  /** The ledger: what a published import did to one dataset. Which rows are live follows from this alone. */
  intake_parts: {
    run_id: number;
    dataset_id: number;
    import_id: number;
    provider_id: number;
    published_seq: number;
    reverted_seq: number | null;
    /** It supersedes the provider's earlier parts, except populated ones. */
    replaces: Flag;
    populated: Flag;
    keyed: Flag;
    /** Ordinals used, and how many of those are rows. */
    written: number;
    added: number;
    /** Earlier rows that it marked: the provider's own, and populated ones. */
    retired: number;
    retired_populated: number;
    inserted: number;
    updated: number;
    deleted: number;
    /** Its own rows, and the rows that it retired or superseded: `KEPT`, `DOOMED` or `GONE`. */
    rows_pruned: Generated<number>;
    displaced_pruned: Generated<number>;
  };
  /** What an import's rows were like. An entry counts while its import is published and not reverted. */
  intake_statistics: {
    import_id: number;
    dataset_id: number;
    provider_id: number;
    whole_stock: Flag;
    /** JSON: the `Statistics` of `checks/`. */
    body: string;
  };
  /** Digests of the keyed rows from `_id` on. `keys/digests.ts` says more. */
  intake_digests: { _id: Integer; dataset_id: number; recipe: string; entries: Uint8Array };
  intake_messages: { _id: Integer; severity: Severity; code: MessageCode; body: string };
  /** `record` is JSON, since a rejected cell may hold what a text column cannot. */
  intake_rejected: { _id: Integer; record: string };
}

export type Db = Kysely<Tables>;
