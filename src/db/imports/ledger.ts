import { type Insertable, sql } from "kysely";
import type { Table } from "../dataset-table.js";
import type { Engine } from "../engine.js";
import { prepared, preparedWrite } from "../prepared.js";
import { LATEST, visible } from "../rows/visibility.js";
import type { Db, Tables } from "../tables.js";

export type NewLedgerEntry = Insertable<Tables["intake_parts"]>;

const takeNumber = prepared((db) =>
  db.updateTable("intake_meta").set({ sequence: sql`sequence + 1` }).returning("sequence"),
);

/** Runs a durable transaction that has the next sequence number. Such transactions commit in the order of their numbers. */
export function inSequence<T>(engine: Engine, work: (db: Db, seq: number) => Promise<T>): Promise<T> {
  return engine.write.transaction().execute(async (db) => work(db, (await takeNumber(db, {}))[0].sequence));
}

const insertParts = preparedWrite((db, parts: readonly NewLedgerEntry[]) =>
  db.insertInto("intake_parts").values(parts),
);

export async function addLedgerEntries(db: Db, parts: readonly NewLedgerEntry[]): Promise<void> {
  if (parts.length > 0) await insertParts(db, parts);
}

export interface Since {
  /** The newest of the imports, if there are any. */
  readonly newest: number | undefined;
  readonly added: boolean;
  /** Whether any changed or removed a row. */
  readonly displaced: boolean;
  readonly allPlainAppends: boolean;
}

/** What the provider's imports that still stand have done since a sequence number. Reference rows do not count. */
export async function readSince(db: Db, providerId: number, seq: number): Promise<Since> {
  const later = db
    .selectFrom("intake_parts")
    .where("provider_id", "=", providerId)
    .where("published_seq", ">", seq)
    .where("reverted_seq", "is", null)
    .where("populated", "=", 0);
  const totals = await later
    .select([
      later.select("import_id").orderBy("published_seq", "desc").limit(1).as("newest"),
      sql<number | null>`max(inserted)`.as("added"),
      sql<number | null>`max(updated + deleted)`.as("displaced"),
      sql<number | null>`max(keyed + replaces)`.as("special"),
    ])
    .executeTakeFirstOrThrow();
  return {
    newest: totals.newest ?? undefined,
    added: Boolean(totals.added),
    displaced: Boolean(totals.displaced),
    allPlainAppends: !totals.special,
  };
}

/** How many of the provider's live rows a `REPLACE` would supersede. */
export async function countReplaceable(db: Db, table: Table, providerId: number): Promise<number> {
  const { rows } = await sql<{ count: number }>`
    select coalesce(sum(added - retired), 0) as count from intake_parts as p
    where p.populated = 0 and ${visible({ table, providerId }, LATEST)}`.execute(db);
  return rows[0].count;
}

/** The runs that loaded a dataset's reference rows. */
export async function populatedRuns(db: Db, { id }: Table): Promise<Set<number>> {
  const parts = await db
    .selectFrom("intake_parts")
    .select("run_id")
    .where("dataset_id", "=", id)
    .where("populated", "=", 1)
    .execute();
  return new Set(parts.map(({ run_id }) => run_id));
}

const readStates = prepared((db, { id }: { id: number }) =>
  db.selectFrom("intake_datasets").select(["revision", "populated"]).where("id", "=", id),
);

export const readDatasetState = async (db: Db, { id }: Table) => (await readStates(db, { id }))[0];

export async function markPopulated(db: Db, { id }: Table): Promise<void> {
  await db.updateTable("intake_datasets").set({ populated: 1 }).where("id", "=", id).execute();
}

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
