import { sql } from "kysely";
import { quoted } from "../../messages/message.js";
import { type Dataset, DEFAULT_PROVIDER, descendsFrom } from "../../settings/settings.js";
import type { Integer, Value } from "../../values/value.js";
import { columnOf, marksTable, rowsTable, type Table } from "../dataset-table.js";
import type { Dialect, Sql } from "../engine.js";
import { idOf, int, lastIdOf, plus } from "../ids.js";
import type { Key } from "../rows/by-key.js";
import { all, LATEST, live, visible } from "../rows/visibility.js";
import type { Store } from "../store.js";
import { type Db, KEPT } from "../tables.js";
import { byKeyIndex, fromKeys } from "./key-index.js";
import { keyText } from "./key-text.js";
import { FIRST_REMOVAL } from "./removals.js";

// Reference rows are the provider `default`'s, and can be the parents of any provider's rows. No import changes another
// provider's rows, so such a parent cannot take its children with it, and must stay while it has any.

const KEYS_AT_ONCE = 2000;
const DEFAULT_ID = sql`(select id from intake_providers where key = ${DEFAULT_PROVIDER})`;

/** A provider's live rows in a dataset, which lie under one of the keys that were asked about. */
export interface Dependents {
  readonly index: number;
  readonly provider: string;
  readonly dataset: string;
}

/** A dataset and its parent, in which other providers' rows may have parents of `default`'s. */
interface Family {
  readonly parent: Table;
  readonly child: Table;
}

async function familiesAtRisk(db: Db, { tables, tableOf }: Store): Promise<Family[]> {
  if (!tables.some(({ dataset }) => dataset.parent)) return [];
  const parts = db.selectFrom("intake_parts").select("run_id").limit(1);
  const families: Family[] = [];
  for (const child of tables) {
    const parent = child.dataset.parent && tableOf(child.dataset.parent);
    if (!parent || !(await parts.where("dataset_id", "=", parent.id).where("populated", "=", 1).executeTakeFirst()))
      continue;
    families.push({ parent, child });
  }
  return families;
}

/** Others' live rows under these keys that have no live parent of their own provider's, nor of `default`'s if that counts. */
async function parentless(
  db: Db,
  dialect: Dialect,
  { parent, child }: Family,
  keys: readonly Key[],
  whose: Sql<boolean>,
  countsDefault: boolean,
): Promise<Dependents[]> {
  const parentKey = parent.dataset.key.map((position, at) => ({
    ofChild: sql`${columnOf(child, child.dataset.key[at]).sql} as ${sql.ref(`k${at}`)}`,
    isSame: sql<boolean>`${columnOf(parent, position).sql} = ${sql.ref(`c.k${at}`)}`,
  }));
  const children = sql`select distinct k.n, t._provider as provider, ${sql.join(parentKey.map(({ ofChild }) => ofChild))}
    ${fromKeys(dialect, { table: child }, visible({ table: child }, LATEST), keys)}
    where t._provider <> ${DEFAULT_ID} and ${whose} and ${live({ table: child }, LATEST)}`;
  const isParent = all([
    byKeyIndex(dialect, { table: parent }, visible({ table: parent }, LATEST)),
    countsDefault ? sql`(t._provider = c.provider or t._provider = ${DEFAULT_ID})` : sql`t._provider = c.provider`,
    ...parentKey.map(({ isSame }) => isSame),
    live({ table: parent }, LATEST),
  ]);
  const { rows } = await sql<{ n: number; provider: string }>`
    select c.n, min((select name from intake_providers where id = c.provider)) as provider from (${children}) as c
    where (select 1 from ${sql.table(rowsTable(parent.id))} as t where ${isParent} limit 1) is null group by c.n`.execute(
    db,
  );
  return rows.map(({ n, provider }) => ({ index: Number(n), provider, dataset: child.dataset.name }));
}

/** The other providers' rows that would lose their parents if `default` deleted these keys of a dataset. */
export async function findDependents(store: Store, table: Table, keys: readonly Key[]): Promise<Dependents[]> {
  const { write, dialect } = store.engine;
  const found: Dependents[] = [];
  for (const family of await familiesAtRisk(write, store)) {
    if (!descendsFrom(family.child.dataset, table.dataset)) continue;
    for (const one of await parentless(write, dialect, family, keys, sql`true`, false)) found.push(one);
  }
  return found;
}

/** The live rows of `default` in one dataset that other providers have rows under. */
interface ParentsInUse {
  readonly dataset: Dataset;
  readonly inUse: readonly (Dependents & { readonly key: Key })[];
}

export async function findParentsInUse(store: Store): Promise<ParentsInUse[]> {
  const { write, dialect } = store.engine;
  const found: ParentsInUse[] = [];
  for (const family of await familiesAtRisk(write, store)) {
    const { parent } = family;
    const source = sql`${sql.table(rowsTable(parent.id))} as t`;
    const isLive = sql<boolean>`t._provider = ${DEFAULT_ID} and ${live({ table: parent }, LATEST)}`;
    const inUse = [];
    for await (const keys of keysInPages(write, parent, sql`t._id`, source, isLive))
      for (const one of await parentless(write, dialect, family, keys, sql`true`, false))
        inUse.push({ ...one, key: keys[one.index] });
    if (inUse.length > 0) found.push({ dataset: parent.dataset, inUse });
  }
  return found;
}

/**
 * Throws if a run that this transaction has just published or reverted leaves another provider's row without its parent
 * of `default`'s. Either side can come second: a child may be staged or restored while its parent goes.
 */
export async function refuseOrphans(
  db: Db,
  store: Store,
  runId: number,
  refuse: (reason: string) => Error,
): Promise<void> {
  for (const family of await familiesAtRisk(db, store)) {
    const { parent, child } = family;
    const own = await db
      .selectFrom("intake_parts")
      .select("provider_id")
      .where("run_id", "=", runId)
      .where(
        "dataset_id",
        "=",
        sql<number>`case when provider_id = ${DEFAULT_ID} then ${int(parent.id)} else ${int(child.id)} end`,
      )
      .executeTakeFirst();
    if (!own) continue;
    const isDefault = sql<boolean>`${int(own.provider_id)} = ${DEFAULT_ID}`;
    for await (const keys of lostKeys(db, parent, sql`(run_id = ${int(runId)} or not ${isDefault})`)) {
      const whose = sql<boolean>`(t._provider = ${int(own.provider_id)} or ${isDefault})`;
      const [found] = await parentless(db, store.engine.dialect, family, keys, whose, true);
      if (!found) continue;
      const key = quoted(keyText(parent.dataset, keys[found.index]));
      throw refuse(
        `it would leave rows that the provider ${found.provider} has in ${found.dataset} without their parent, the reference row ${key} of ${parent.dataset.name}.`,
      );
    }
  }
}

/** The keys that `default` has lost through these of its parts, by removing rows or by a revert. Some may be live again. */
async function* lostKeys(db: Db, table: Table, among: Sql<boolean>): AsyncGenerator<Key[]> {
  const parts = await sql<{ run_id: number; reverted_seq: number | null }>`
    select run_id, reverted_seq from intake_parts where dataset_id = ${int(table.id)} and provider_id = ${DEFAULT_ID} and ${among}
    and case when reverted_seq is null then deleted > 0 and displaced_pruned = ${int(KEPT)} else inserted > 0 and rows_pruned = ${int(KEPT)} end`.execute(
    db,
  );
  const rows = sql`${sql.table(rowsTable(table.id))} as t`;
  const marked = sql`${sql.table(marksTable(table.id))} as m join ${rows} on t._id = m.row_id`;
  for (const { run_id, reverted_seq } of parts.rows) {
    const [place, source, first] = reverted_seq === null ? [sql`m._id`, marked, FIRST_REMOVAL] : [sql`t._id`, rows, 0];
    const isInRun = sql<boolean>`${place} <= ${int(lastIdOf(run_id))}`;
    yield* keysInPages(db, table, place, source, isInRun, plus(idOf(run_id, first), -1));
  }
}

/** The keys of the rows `t` of a source, in the order of the id `place`, from after `start`. */
async function* keysInPages(
  db: Db,
  table: Table,
  place: Sql,
  source: Sql,
  where: Sql<boolean>,
  start: Integer = 0,
): AsyncGenerator<Key[]> {
  const slots = table.dataset.key.map((position) => table.slots[position]);
  for (let after = start; ; ) {
    const query = sql<Record<string, Value>>`select ${place} as place, ${sql.raw(slots.join())} from ${source}
      where ${place} > ${int(after)} and ${where} order by ${place} limit ${int(KEYS_AT_ONCE)}`;
    const { rows } = await query.execute(db);
    if (rows.length === 0) return;
    yield rows.map((row) => slots.map((slot) => row[slot]));
    after = rows[rows.length - 1].place as Integer;
  }
}
