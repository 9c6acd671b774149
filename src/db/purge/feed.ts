import { sql } from "kysely";
import type { Table } from "../dataset-table.js";
import type { Sql } from "../engine.js";
import { int, runOf } from "../ids.js";
import type { Stretch } from "../rows/feed-changes.js";
import type { FeedScope } from "../rows/feed-events.js";
import type { StoredRow } from "../rows/selection.js";
import { inScope, type Scope } from "../rows/visibility.js";
import type { Db } from "../tables.js";
import { readTombstones } from "./tombstones.js";

// What readers see of a purge.

/** The removal of a provider's live rows from one dataset. */
export interface PurgeEvent {
  readonly seq: number;
  readonly table: Table;
  readonly count: number;
  /** The changes up to this number are erased, so a copy that had not read them all cannot be mended. */
  readonly lastSeq: number;
  readonly stretches: readonly Stretch[];
  /** What is left of one of the rows. */
  rowOf(id: StoredRow["id"]): StoredRow & { readonly purgedFrom: string };
}

/** The purges with this number or a later one, in order. */
export async function listPurges(db: Db, { tables, providerId }: FeedScope, from: number): Promise<PurgeEvent[]> {
  const found = await db
    .selectFrom("intake_purged")
    .innerJoin("intake_providers", "intake_providers.id", "provider_id")
    .select(["seq", "dataset_id", "provider_id", "last_seq", "row_count", "name"])
    .where("seq", ">=", from)
    .orderBy("seq")
    .orderBy("dataset_id")
    .execute();
  return found.flatMap((entry): PurgeEvent[] => {
    const table = tables.find(({ id }) => id === entry.dataset_id);
    if (!table || (providerId ?? entry.provider_id) !== entry.provider_id) return [];
    const removed: Stretch = async (after, most) =>
      (await readTombstones(db, entry, after, most)).map((id) => ({ place: id, before: id }));
    const empty = { providerId: entry.provider_id, purgedFrom: entry.name, file: 0, line: 0, before: null, values: [] };
    const rowOf: PurgeEvent["rowOf"] = (id) => ({ ...empty, id, runId: runOf(id) });
    return [{ seq: entry.seq, table, count: entry.row_count, lastSeq: entry.last_seq, stretches: [removed], rowOf }];
  });
}

/** How many purges have touched the scope since a number. */
export const purgesSince = (scope: Scope, seq: number): Sql<number> =>
  sql`(select count(*) from intake_purged as p where p.seq > ${int(seq)} and ${inScope(scope)})`;
