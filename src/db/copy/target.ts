import { sql } from "kysely";
import { SetupError } from "../../messages/errors.js";
import { columnIndexSql, keyIndexSql, refuseLongKey, type StoredDataset, tablesSql } from "../schema/dataset-sql.js";
import { COPY_MARKER, migrate } from "../schema/migrate.js";
import type { Db } from "../tables.js";
import type { Endpoint } from "./endpoint.js";

/** What a server writes by merely starting. A target that has no more than this counts as empty. */
const BOOKKEEPING = /^intake_(meta|datasets|providers|commits|owners|feeds)$/;

export const isOurs = (table: string): boolean => table.startsWith("intake_");

export interface CopiedDataset extends StoredDataset {
  readonly id: number;
  readonly name: string;
}

interface Source {
  readonly id: string;
  readonly format: number;
  readonly datasets: readonly CopiedDataset[];
}

export async function readDatasets(db: Db): Promise<CopiedDataset[]> {
  const entries = await db.selectFrom("intake_datasets").selectAll().orderBy("id").execute();
  return entries.map(({ id, name, definition }) => ({ ...(JSON.parse(definition) as StoredDataset), id, name }));
}

/** Whether a server, or another command, has the database open. */
export async function isInUse({ db, dialect }: Endpoint): Promise<boolean> {
  const living = db.selectFrom("intake_owners").select("id").where("lease_until", ">", dialect.now);
  return (await living.executeTakeFirst()) !== undefined;
}

/** Inside the target's transaction, refuses a target that has data. It gives the names of its tables. */
async function checkEmpty(target: Endpoint, sourceId: string): Promise<string[]> {
  const { db } = target;
  const refuse = (reason: string) => new SetupError(`The target ${reason} Nothing was changed.`);
  const names = (await target.tables()).map(({ name }) => name).sort();
  const isStarted = names.includes("intake_meta");
  if (isStarted && (await db.selectFrom("intake_meta").select("id").executeTakeFirst())?.id === sourceId)
    throw refuse("is the source itself.");
  for (const name of names.filter((one) => !BOOKKEEPING.test(one))) {
    if ((await sql`select 1 from ${sql.id(name)} limit 1`.execute(db)).rows.length > 0)
      throw refuse(`is not empty: it has data in the table ${name}. Copy into a new database, or an empty schema.`);
  }
  if (isStarted && (await isInUse(target))) throw refuse("is open in a server. Stop that server first.");
  return names;
}

/** Marks an empty target, so that no server takes it for the whole if the copy is killed. */
export async function markTarget(target: Endpoint, source: Source): Promise<void> {
  for (const { name, key } of source.datasets) refuseLongKey(target.dialect, name, key);
  await target.begin();
  await checkEmpty(target, source.id);
  await sql`create table if not exists ${sql.id(COPY_MARKER)} (unused integer)`.execute(target.db);
  await target.commit();
}

/** Begins the copy's one transaction, in which the mark is gone and the tables are those of the source's format. */
export async function createTables(target: Endpoint, source: Source): Promise<void> {
  const { db, dialect } = target;
  await target.begin();
  const names = await checkEmpty(target, source.id);
  if (names.includes("intake_datasets"))
    for (const { name } of await readDatasets(db)) await sql`drop view if exists ${sql.id(name)}`.execute(db);
  for (const name of names.filter(isOurs)) await sql`drop table ${sql.id(name)}`.execute(db);
  await migrate(db, dialect, source.format);
  await db.deleteFrom("intake_meta").execute();
  for (const { id, columns } of source.datasets)
    for (const statement of tablesSql(dialect, id, columns)) await sql.raw(statement).execute(db);
}

/** Indexes are quicker to build once the rows are there. */
export async function createIndexesAndView(db: Db, { id, key, indexes, view }: CopiedDataset): Promise<void> {
  const keyIndex = key.length > 0 ? [keyIndexSql(id, key)] : [];
  for (const statement of [...keyIndex, ...indexes.map((slot) => columnIndexSql(id, slot)), view])
    await sql.raw(statement).execute(db);
}
