import type { Insertable, Selectable } from "kysely";
import type { ImportStatus } from "../../generated/schema.js";
import { statusesIn } from "../../messages/statuses.js";
import type { Db, Tables } from "../tables.js";

type Imports = Tables["intake_imports"];

export type ImportRecord = Selectable<Imports> & { provider_key: string; provider_name: string };

export const UNFINISHED: readonly ImportStatus[] = statusesIn("working");

const select = (db: Db) =>
  db
    .selectFrom("intake_imports as i")
    .innerJoin("intake_providers as p", "p.id", "i.provider_id")
    .selectAll("i")
    .select(["p.key as provider_key", "p.name as provider_name"]);

export const findImport = (db: Db, id: number): Promise<ImportRecord | undefined> =>
  select(db).where("i.id", "=", id).executeTakeFirst();

export const findImportsByRun = (db: Db, runs: readonly number[]): Promise<ImportRecord[]> =>
  select(db).where("i.run_id", "in", runs).execute();

export interface ImportFilter {
  readonly providerId?: number;
  readonly status?: ImportStatus;
  /** Bounds of `created_at`. `until` itself is left out. */
  readonly since?: number;
  readonly until?: number;
}

const matching = (db: Db, { providerId, status, since, until }: ImportFilter) =>
  select(db)
    .where((where) => where.and({ "i.dry_run": 0, "i.provider_id": providerId, "i.status": status }))
    .$if(since !== undefined, (query) => query.where("i.created_at", ">=", since ?? 0))
    .$if(until !== undefined, (query) => query.where("i.created_at", "<", until ?? 0));

export const listImports = (
  db: Db,
  filter: ImportFilter,
  size: number,
  before = Number.MAX_SAFE_INTEGER,
): Promise<ImportRecord[]> =>
  matching(db, filter).where("i.id", "<", before).orderBy("i.id", "desc").limit(size).execute();

export async function countImports(db: Db, filter: ImportFilter): Promise<number> {
  const counted = matching(db, filter).clearSelect().select(db.fn.countAll<number>().as("count"));
  return (await counted.executeTakeFirstOrThrow()).count;
}

/** Dry runs count here, since they wait and take room like any other. */
export async function countQueued(db: Db): Promise<number> {
  const queued = db.selectFrom("intake_imports").where("status", "=", "QUEUED");
  return (await queued.select(db.fn.countAll<number>().as("count")).executeTakeFirstOrThrow()).count;
}

/** Queued and running imports, oldest first, without their reports. */
export const listUnfinished = (db: Db) =>
  db
    .selectFrom("intake_imports")
    .select(["id", "provider_id", "status", "owner_id", "run_id", "job", "attempts"])
    .where("status", "in", UNFINISHED)
    .orderBy("id")
    .execute();

export async function createImport(db: Db, values: Insertable<Imports>): Promise<number> {
  return (await db.insertInto("intake_imports").values(values).returning("id").executeTakeFirstOrThrow()).id;
}
