import { sql } from "kysely";
import type { Dialect } from "../engine.js";
import { contentHashOf } from "../imports/records.js";
import type { Db } from "../tables.js";

/** What feeds need to run unattended. `tables.ts` says what each column means. */
export async function feeds(db: Db, { columnTypes: { serial, integer: int } }: Dialect): Promise<void> {
  const statements = [
    `create table intake_commits (id text primary key, landed ${int} not null, at ${int} not null)`,
    "create index intake_commits_at on intake_commits (at)",
    `create table intake_purges (
      id ${serial}, provider_id ${int} not null, owner_id text not null, keeps_inbox ${int} not null, seq ${int},
      import_count ${int} not null default 0, finished_at ${int}, runs text not null default '[]')`,
    `create table intake_purged (
      seq ${int} not null, dataset_id ${int} not null, provider_id ${int} not null, last_seq ${int} not null,
      row_count ${int} not null, primary key (seq, dataset_id))`,
    `create table intake_tombstones (
      provider_id ${int} not null, dataset_id ${int} not null, last_seq ${int} not null, first_id ${int} not null,
      last_id ${int} not null, primary key (provider_id, dataset_id, last_seq, last_id))`,
    `create table intake_digests (
      _id ${int} not null, dataset_id ${int} not null, recipe text not null, entries bytea not null, primary key (_id, dataset_id))`,
    `create table intake_feeds (
      provider_id ${int} not null primary key, expected_at ${int}, late_after ${int}, source text, owner_id text,
      looked_at ${int}, next_look_at ${int} not null default 0, failures ${int} not null default 0, error text,
      waiting ${int} not null default 0)`,
    `create table intake_inbox_files (
      provider_id ${int} not null, name text not null, seen_version text not null, seen_at ${int} not null,
      taken_version text, taken_content text, import_id ${int}, fetched_by text, retries ${int} not null default 0,
      primary key (provider_id, name))`,
    "create index intake_inbox_files_import on intake_inbox_files (provider_id, import_id)",
    `create table intake_deliveries (
      id ${serial}, event_id text not null, type text not null, provider_id ${int} not null, import_id ${int},
      receiver text not null, url text not null, status text not null, attempts ${int} not null default 0,
      earlier_attempts ${int} not null default 0, response_status ${int}, error text, created_at ${int} not null,
      attempted_at ${int}, next_at ${int} not null, body text not null)`,
    "create index intake_deliveries_status on intake_deliveries (status, receiver, next_at)",
    `create table intake_statistics (
      provider_id ${int} not null, dataset_id ${int} not null, import_id ${int} not null, whole_stock ${int} not null,
      body text not null, primary key (provider_id, dataset_id, import_id))`,
    "create index intake_imports_published on intake_imports (provider_id, published_seq)",
    `create table intake_mappings (
      provider_id ${int} not null primary key, entries text not null, saved_by text not null, saved_at ${int} not null)`,
    "alter table intake_imports add column decided_by text",
    `alter table intake_imports add column decided_at ${int}`,
    "alter table intake_imports add column staged text",
    `alter table intake_imports add column received ${int} not null default 0`,
    `alter table intake_imports add column moved_at ${int}`,
    "alter table intake_imports add column content_hash text",
    // These end in `published_seq`, or SQLite would look for the newest match through the provider's whole history.
    "create index intake_imports_content on intake_imports (provider_id, content_hash, published_seq)",
    "drop index intake_imports_fingerprint",
    "create index intake_imports_fingerprint on intake_imports (provider_id, fingerprint, published_seq)",
  ];
  for (const statement of statements) await sql.raw(statement).execute(db);
  await fillContentHashes(db);
}

/** Lets later imports find those of format 1 by their bytes alone. */
async function fillContentHashes(db: Db): Promise<void> {
  const landed = db.selectFrom("intake_imports").select(["id", "report"]).where("published_seq", "is not", null);
  for (let after = 0; ; ) {
    const page = await landed.where("id", ">", after).orderBy("id").limit(100).execute();
    if (page.length === 0) return;
    for (const { id, report } of page) {
      const { files } = JSON.parse(report) as { files: { sha256?: string }[] };
      const content_hash = contentHashOf(files.map(({ sha256 }) => sha256));
      await db.updateTable("intake_imports").set({ content_hash }).where("id", "=", id).execute();
      after = id;
    }
  }
}
