import { randomBytes, randomUUID } from "node:crypto";
import { sql } from "kysely";
import type { Dialect } from "../engine.js";
import type { Db } from "../tables.js";

/** `tables.ts` says what each column means. The datasets' own tables follow the settings, in `sync-datasets.ts`. */
export async function initial(db: Db, { columnTypes: { serial, id, integer: int } }: Dialect): Promise<void> {
  const statements = [
    `create table intake_meta (format ${int} not null, id text not null, secret text not null, sequence ${int} not null)`,
    `create table intake_datasets (
      id ${serial}, name text not null unique, definition text not null, revision ${int} not null, populated ${int} not null)`,
    `create table intake_providers (id ${serial}, key text not null unique, name text not null, locked_by ${int})`,
    `create table intake_owners (id text primary key, machine text not null, pid ${int} not null, lease_until ${int} not null)`,
    `create table intake_runs (id ${serial}, owner_id text not null)`,
    `create table intake_imports (
      id ${serial}, provider_id ${int} not null, status text not null, mode text not null, dry_run ${int} not null,
      owner_id text, run_id ${int}, attempts ${int} not null default 0, fingerprint text, published_seq ${int},
      details_pruned ${int} not null default 0, created_at ${int} not null, started_at ${int}, finished_at ${int},
      reverted_at ${int}, job text, report text not null)`,
    "create index intake_imports_provider on intake_imports (provider_id, id)",
    "create index intake_imports_status on intake_imports (status, id)",
    "create index intake_imports_run on intake_imports (run_id)",
    "create index intake_imports_fingerprint on intake_imports (provider_id, fingerprint)",
    `create table intake_parts (
      run_id ${int} not null, dataset_id ${int} not null, import_id ${int} not null, provider_id ${int} not null,
      published_seq ${int} not null, reverted_seq ${int}, replaces ${int} not null, populated ${int} not null,
      keyed ${int} not null, written ${int} not null, added ${int} not null, retired ${int} not null,
      retired_populated ${int} not null, inserted ${int} not null, updated ${int} not null, deleted ${int} not null,
      rows_pruned ${int} not null default 0, displaced_pruned ${int} not null default 0, primary key (run_id, dataset_id))`,
    "create unique index intake_parts_order on intake_parts (dataset_id, published_seq)",
    "create index intake_parts_import on intake_parts (import_id)",
    "create index intake_parts_provider on intake_parts (provider_id, published_seq)",
    "create index intake_parts_replacing on intake_parts (provider_id, dataset_id, replaces, published_seq)",
    `create table intake_messages (_id ${id}, severity text not null, code text not null, body text not null)`,
    `create table intake_rejected (_id ${id}, record text not null)`,
  ];
  for (const statement of statements) await sql.raw(statement).execute(db);
  const meta = { format: 0, id: randomUUID(), secret: randomBytes(32).toString("hex"), sequence: 0 };
  await db.insertInto("intake_meta").values(meta).execute();
}
