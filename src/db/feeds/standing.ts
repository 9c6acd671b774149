import { type Selectable, sql } from "kysely";
import type { Db, Tables } from "../tables.js";

type Feed = Selectable<Tables["intake_feeds"]>;

/** How a provider's deliveries stand. The columns from `intake_feeds` are null for a provider that has no row there. */
export interface Standing
  extends Pick<Feed, "expected_at" | "late_after" | "looked_at" | "error">,
    Record<"next_look_at" | "waiting", number | null> {
  id: number;
  key: string;
  /** When its newest file that counts as delivered ended. */
  delivered_at: number | null;
  /** Its newest import that was not cancelled. */
  latest_id: number | null;
  /** Whether the newest of its files to have been read failed. */
  has_failed: number | null;
  held: number;
}

/** A column of the provider's newest import that passes a test. */
const newest = (column: string, test: string) =>
  sql<number | null>`(select ${sql.raw(column)} from intake_imports as i
    where i.provider_id = p.id and i.dry_run = 0 and ${sql.raw(test)} order by i.id desc limit 1)`;

/**
 * A duplicate counts as a delivery, unless it repeats a held file, which its report names in `waitsFor`. Here and below,
 * `|| ''` and `+ 0` keep SQLite from choosing the index on that column, with which it would read far more rows.
 */
const deliveredAt = newest(
  "coalesce(i.decided_at, i.finished_at)",
  `(i.status || '' in ('SUCCEEDED', 'WARNED') or (i.status || '' = 'DUPLICATE' and i.report not like '%"waitsFor":%'))`,
).as("delivered_at");

const feedsOf = (db: Db, keys: readonly string[]) =>
  db
    .selectFrom("intake_providers as p")
    .leftJoin("intake_feeds as f", "f.provider_id", "p.id")
    .where("p.key", "in", keys)
    .select(["p.id", "p.key", "f.expected_at", "f.late_after", deliveredAt]);

/** Only what tells whether each is late. */
export const listDeliveryTimes = (db: Db, keys: readonly string[]) => feedsOf(db, keys).execute();

export const listStandings = (db: Db, keys: readonly string[]): Promise<Standing[]> =>
  feedsOf(db, keys)
    .select([
      "f.looked_at",
      "f.next_look_at",
      "f.error",
      "f.waiting",
      newest("i.id", "i.status != 'CANCELLED'").as("latest_id"),
      newest("case i.status when 'FAILED' then 1 else 0 end", "i.status not in ('CANCELLED', 'QUEUED', 'RUNNING')").as(
        "has_failed",
      ),
      sql<number>`(select count(*) from intake_imports as i
        where i.status = 'HELD' and i.provider_id + 0 = p.id and i.dry_run = 0)`.as("held"),
    ])
    .execute();

/** Starts a provider's schedule, unless it has one. */
export async function startExpecting(db: Db, providerId: number): Promise<void> {
  const expected_at = Date.now();
  await db
    .insertInto("intake_feeds")
    .values({ provider_id: providerId, expected_at })
    .onConflict((conflict) =>
      conflict.column("provider_id").doUpdateSet({ expected_at }).where("intake_feeds.expected_at", "is", null),
    )
    .execute();
}

/** Resolves to true for only one caller, however many servers notice that nothing has come since `after`. */
export async function markLate(db: Db, providerId: number, after: number): Promise<boolean> {
  const marked = await db
    .updateTable("intake_feeds")
    .set({ late_after: after })
    .where("provider_id", "=", providerId)
    .where(sql`coalesce(late_after, 0)`, "!=", after)
    .returning("provider_id")
    .executeTakeFirst();
  return marked !== undefined;
}
