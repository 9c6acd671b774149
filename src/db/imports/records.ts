import { createHash } from "node:crypto";
import { type Insertable, type Selectable, sql } from "kysely";
import type { ImportStatus } from "../../generated/schema.js";
import { statusesIn } from "../../messages/statuses.js";
import { countOf } from "../count.js";
import { prepared } from "../prepared.js";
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

const readById = prepared((db, { id }: { id: number }) => select(db).where("i.id", "=", id));

export const findImport = async (db: Db, id: number): Promise<ImportRecord | undefined> =>
  (await readById(db, { id }))[0];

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

export const countImports = (db: Db, filter: ImportFilter): Promise<number> => countOf(matching(db, filter));

/** Dry runs count here, since they wait and take room like any other. */
export const countInStatus = (db: Db, status: ImportStatus): Promise<number> =>
  countOf(db.selectFrom("intake_imports").where("status", "=", status));

/** The import `i` has landed, and has not been reverted. */
export const stands = sql<boolean>`(i.published_seq is not null and i.reverted_at is null)`;

/** The provider's newest import that still stands, with this fingerprint or these bytes if either is given. */
export const findNewest = (db: Db, providerId: number, same: { fingerprint?: string; content_hash?: string } = {}) =>
  select(db)
    .where((where) =>
      where.and({
        "i.provider_id": providerId,
        "i.fingerprint": same.fingerprint,
        "i.content_hash": same.content_hash,
      }),
    )
    .where(stands)
    .orderBy("i.published_seq", "desc")
    .limit(1)
    .$narrowType<{ published_seq: number }>()
    .executeTakeFirst();

/** An import's `content_hash`, from the hashes of its files. */
export const contentHashOf = (hashes: readonly (string | undefined)[]): string =>
  createHash("sha256").update(hashes.join()).digest("hex");

/** The provider's last few imports of these bytes that still stand, the newest first. */
export const listWithContent = (db: Db, providerId: number, contentHash: string): Promise<ImportRecord[]> =>
  select(db)
    .where((where) => where.and({ "i.provider_id": providerId, "i.content_hash": contentHash }))
    .where(stands)
    .orderBy("i.published_seq", "desc")
    .limit(20)
    .execute();

/** A provider's newest imports that still stand, the newest first. */
export const listLanded = (db: Db, providerKey: string, size: number): Promise<ImportRecord[]> =>
  select(db)
    .where("i.provider_id", "=", db.selectFrom("intake_providers").select("id").where("key", "=", providerKey))
    .where(stands)
    .orderBy("i.published_seq", "desc")
    .limit(size)
    .execute();

/** The provider's imports that were accepted after this one, and stand. */
export const listOvertakers = (db: Db, providerId: number, importId: number) =>
  db
    .selectFrom("intake_imports as i")
    .select(["id", "mode"])
    .where("provider_id", "=", providerId)
    .where("id", ">", importId)
    .where(stands)
    .orderBy("id")
    .execute();

const insertImport = prepared((db, values: Insertable<Imports>) => {
  const provider = db.selectFrom("intake_providers").where("id", "=", values.provider_id);
  return db
    .insertInto("intake_imports")
    .values(values)
    .returningAll()
    .returning([provider.select("key").as("provider_key"), provider.select("name").as("provider_name")])
    .$castTo<ImportRecord>();
});

export const createImport = async (db: Db, values: Insertable<Imports>): Promise<ImportRecord> =>
  (await insertImport(db, values))[0];
