import { sql } from "kysely";
import type { Table } from "../dataset-table.js";
import type { Sql } from "../engine.js";
import { int } from "../ids.js";
import { type Db, KEPT } from "../tables.js";
import type { LedgerEntry } from "./import-changes.js";
import { all } from "./visibility.js";

// What the ledger says of the change feed. Each publishing and each revert takes one sequence number, and they commit
// in that order, so whoever has read up to a number can have missed nothing before it.

export interface FeedScope {
  readonly tables: readonly Table[];
  readonly providerId?: number;
}

/** An import's entry for one dataset taking effect, or being reverted. */
export interface FeedEvent {
  readonly seq: number;
  readonly isRevert: boolean;
  readonly table: Table;
  readonly entry: LedgerEntry;
}

export const newestSeq = async (db: Db): Promise<number> =>
  (await db.selectFrom("intake_meta").select("sequence").executeTakeFirstOrThrow()).sequence;

const inFeed = ({ tables, providerId }: FeedScope): Sql<boolean> =>
  all([
    sql`p.dataset_id in (${sql.join(tables.map(({ id }) => int(id)))})`,
    providerId !== undefined && sql`p.provider_id = ${int(providerId)}`,
  ]);

/** The events that changed a row, with numbers from `from` to `to`. */
function events(scope: FeedScope, from: number, to: number): Sql {
  const by = (column: Sql, isRevert: number) => sql`
    select ${column} as seq, ${int(isRevert)} as is_revert, p.* from intake_parts as p
    where ${inFeed(scope)} and ${column} between ${from} and ${to} and p.added + p.deleted > 0`;
  return sql`(${by(sql`p.published_seq`, 0)} union all ${by(sql`p.reverted_seq`, 1)}) as e`;
}

export async function listEvents(
  db: Db,
  scope: FeedScope,
  from: number,
  to: number,
  most: number,
): Promise<FeedEvent[]> {
  if (from > to) return [];
  const { rows } = await sql<LedgerEntry & { seq: number; is_revert: number }>`
    select * from ${events(scope, from, to)} order by seq, dataset_id limit ${most}`.execute(db);
  return rows.map(({ seq, is_revert, ...entry }) => ({
    seq,
    isRevert: is_revert === 1,
    table: scope.tables.find(({ id }) => id === entry.dataset_id) as Table,
    entry,
  }));
}

export async function countChanges(db: Db, scope: FeedScope, from: number, to: number): Promise<number> {
  const keyedAt = scope.tables.map((table) => sql`when ${int(table.id)} then ${int(table.keyedAt)}`);
  // Under an earlier key, a changed row comes as two changes.
  const unpaired = sql`case when published_seq <= case dataset_id ${sql.join(keyedAt, sql` `)} end then added - inserted else 0 end`;
  const { rows } = await sql<{ count: number }>`
    select coalesce(sum(added + deleted + ${unpaired}), 0) as count from ${events(scope, from, to)}`.execute(db);
  return rows[0].count;
}

/** Whether rows that the events from this number on need have been pruned, or are being. */
export async function isPrunedFrom(db: Db, scope: FeedScope, from: number): Promise<boolean> {
  const { rows } = await sql`select 1 from intake_parts as p
    where ${inFeed(scope)} and (p.published_seq >= ${from} or p.reverted_seq >= ${from})
    and (p.rows_pruned > ${int(KEPT)} and p.added + p.deleted > 0
      or p.displaced_pruned > ${int(KEPT)} and p.added - p.inserted + p.deleted > 0) limit 1`.execute(db);
  return rows.length > 0;
}
