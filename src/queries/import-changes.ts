import type { Table } from "../db/dataset-table.js";
import { type Change, type Entry, entriesOf, readRemoved, readStored } from "../db/rows/import-changes.js";
import type { Reader } from "../db/rows/reader.js";
import type { ChangeKind } from "../generated/schema.js";
import type { Services } from "../imports/services.js";
import type { Integer } from "../values/value.js";
import { type Connection, once, type PageArgs, Paging } from "./paging.js";
import type { FoundRow } from "./rows.js";
import { newReader, tableNamed } from "./select.js";

export interface ChangeQuery extends PageArgs {
  readonly dataset?: string | null;
  readonly kind?: ChangeKind | null;
}

export interface FoundChange {
  readonly kind: ChangeKind;
  readonly dataset: string;
  readonly before?: FoundRow;
  readonly after?: FoundRow;
  /** The import that made it, or whose revert did. The live rows that a feed begins with have none. */
  readonly importId?: string;
  readonly isRevert: boolean;
}

/** For each dataset, what was stored and then what was removed. */
interface Stretch {
  readonly table: Table;
  readonly entry: Entry;
  readonly isRemoved: boolean;
  readonly count: number;
}

/** The changes of several imports. Counting them takes one query however many they are. */
export async function readChanges(
  services: Services,
  ids: readonly string[],
  query: ChangeQuery,
  reader = newReader(services),
): Promise<Connection<FoundChange>[]> {
  const entries = await entriesOf(services.store.engine, ids.map(Number));
  return ids.map((id) =>
    changesIn(
      services,
      entries.filter(({ import_id }) => import_id === Number(id)),
      id,
      query,
      reader,
    ),
  );
}

function changesIn(
  services: Services,
  entries: readonly Entry[],
  importId: string,
  query: ChangeQuery,
  reader: Reader,
): Connection<FoundChange> {
  const { tables } = services.store;
  const { kind } = query;
  const paging = new Paging(services, `changes ${importId}`, query);
  const wanted = query.dataset ? [tableNamed(services, query.dataset)] : tables;
  const only = (own: ChangeKind, count: number) => ((kind ?? own) === own ? count : 0);
  const stretches = entries.flatMap((entry): Stretch[] => {
    const table = wanted.find(({ id }) => id === entry.dataset_id);
    if (!table) return [];
    return [
      { table, entry, isRemoved: false, count: only("ADDED", entry.inserted) + only("CHANGED", entry.updated) },
      { table, entry, isRemoved: true, count: only("REMOVED", entry.deleted) },
    ];
  });
  const rankOf = ({ table, isRemoved }: Stretch) => table.id * 2 + Number(isRemoved);

  async function page() {
    const [rank = 0, id] = paging.after ?? [];
    const found: { stretch: Stretch; change: Change }[] = [];
    let hasMore = false;
    for (const stretch of stretches) {
      if (stretch.count === 0 || rankOf(stretch) < Number(rank) || hasMore) continue;
      const size = Math.min(paging.size - found.length, stretch.count);
      const asked = { ...stretch, reader, size, after: rankOf(stretch) === rank ? (id as Integer) : undefined };
      const read = stretch.isRemoved
        ? await readRemoved(asked)
        : await readStored(asked, kind === "ADDED" || kind === "CHANGED" ? kind : undefined);
      for (const change of read.changes) found.push({ stretch, change });
      hasMore = read.hasMore;
    }
    return paging.pageOf(
      found,
      ({ stretch, change }) => [rankOf(stretch), (change.after ?? change.before)?.id ?? 0],
      ({ stretch: { table }, change: { kind: own, before, after } }) => {
        const { dataset } = table;
        return {
          kind: own,
          dataset: dataset.name,
          before: before && { ...before, dataset },
          after: after && { ...after, dataset },
          importId,
          isRevert: false,
        };
      },
      hasMore,
    );
  }
  return { count: async () => stretches.reduce((sum, { count }) => sum + count, 0), page: once(page) };
}
