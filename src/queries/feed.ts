import type { Table } from "../db/dataset-table.js";
import { listPurges, type PurgeEvent } from "../db/purge/feed.js";
import { type ChangeIds, eventStretches, liveStretch, type Stretch } from "../db/rows/feed-changes.js";
import { countChanges, type FeedScope, isPrunedFrom, listEvents, newestSeq } from "../db/rows/feed-events.js";
import { loadPage } from "../db/rows/load-rows.js";
import type { Reader } from "../db/rows/reader.js";
import { readState } from "../db/rows/state.js";
import type { Services } from "../imports/services.js";
import { providerKey } from "../settings/settings.js";
import type { Integer } from "../values/value.js";
import { type FeedPosition, feedGone, fromCursor, startOf, toCursor } from "./feed-cursor.js";
import type { FoundChange } from "./import-changes.js";
import { type Connection, once, type Page, type PageArgs, Paging } from "./paging.js";
import type { FoundRow } from "./rows.js";
import { newReader, providerFilter, tableNamed } from "./select.js";

export interface FeedQuery extends PageArgs {
  readonly dataset?: string | null;
  readonly provider?: string | null;
}

export interface FeedChange extends FoundChange {
  /** Goes on after this change. */
  readonly cursor: string;
}

/** The changes of one dataset at one number. */
interface Section extends Pick<FeedPosition, "seq" | "phase">, Pick<FoundChange, "importId" | "isRevert"> {
  readonly table: Table;
  readonly stretches: readonly Stretch[];
  /** Set for a purge, whose rows are not there to load. */
  readonly rowOf?: PurgeEvent["rowOf"];
}

interface Item extends ChangeIds {
  readonly section: Section;
  readonly position: FeedPosition;
}

/** The changes after a cursor, in the order in which they took effect. With no cursor, the live rows come first. */
export async function readFeed(
  services: Services,
  query: FeedQuery,
  reader = newReader(services),
): Promise<Connection<FeedChange>> {
  const { engine } = services.store;
  const named = query.dataset ? tableNamed(services, query.dataset) : undefined;
  // Parents are made before their children, so a copy gets them first.
  const tables = named ? [named] : services.store.tables.toSorted((a, b) => a.id - b.id);
  const { provider } = query;
  const list = JSON.stringify([named?.id, typeof provider === "string" ? providerKey(provider) : null]);
  const paging = new Paging(services, `feed ${list}`, query);
  // Read before the provider's id, or a provider's first import could land between the two and be passed over.
  const newest = await newestSeq(engine.read);
  const scope: FeedScope = { tables, providerId: await providerFilter(services, provider) };
  const start = paging.after ? fromCursor(tables, paging.after) : startOf(newest, "rows");
  if (start.seq > newest) throw feedGone("This cursor is ahead of the database, which may have been restored.");
  const from = start.phase === "event" ? start.seq : start.seq + 1;

  const liveRows = once(() =>
    Promise.all(
      (start.phase === "rows" ? tables : []).map(async (table) => {
        const own = { table, providerId: scope.providerId };
        const state = await readState(engine.read, own, { seq: start.seq });
        return { ...own, engine, reader, state, filters: [], order: [] };
      }),
    ),
  );

  const purges = once(async () => (await listPurges(engine.read, scope, from)).filter(({ seq }) => seq <= newest));

  /** Pruning marks the ledger before it deletes, so what was read before this passes is whole. */
  async function confirm(): Promise<void> {
    if (from <= newest && (await isPrunedFrom(engine.read, scope, from)))
      throw feedGone("The changes after this cursor are older than the history that is kept (keepImports).");
    if ((await listPurges(engine.read, scope, from)).some(({ lastSeq }) => lastSeq >= from || start.phase === "rows"))
      throw feedGone("A provider was purged, and with it changes that this cursor had yet to read.");
    for (const selection of await liveRows()) await readState(engine.read, selection, { seq: start.seq });
  }

  async function* sections(): AsyncGenerator<Section> {
    for (const selection of await liveRows())
      yield {
        seq: start.seq,
        phase: "rows",
        table: selection.table,
        stretches: [liveStretch(selection)],
        isRevert: false,
      };
    // Each event has a change, but those at the cursor's own number may all have been given.
    const events = (await listEvents(engine.read, scope, from, newest, paging.size + 1 + tables.length)).map(
      (event) => ({
        ...event,
        importId: String(event.entry.import_id),
        stretches: eventStretches(reader, event),
      }),
    );
    for (const event of [...events, ...(await purges())].sort((a, b) => a.seq - b.seq))
      yield { isRevert: false, ...event, phase: "event" };
  }

  async function page(): Promise<Page<FeedChange>> {
    const items = await findItems(sections(), start, paging.size + 1);
    const changes = await loadChanges(reader, items.slice(0, paging.size));
    await confirm();
    // Past a number's last change, a cursor no longer needs that number's history.
    const positionAfter = (at: number): FeedPosition => {
      const [{ position }, next] = [items[at], items.at(at + 1)];
      if (next?.position.seq === position.seq) return position;
      return startOf(next ? next.position.seq - 1 : newest, "past");
    };
    const cursorAt = (position: FeedPosition) => paging.cursor(toCursor(tables, position));
    const nodes = changes.map((change, at) => ({
      ...change,
      get cursor() {
        return cursorAt(positionAfter(at));
      },
    }));
    const idle = items.length > 0 || start.phase === "past" ? start : startOf(newest, "past");
    const endCursor = nodes.at(-1)?.cursor ?? cursorAt(idle);
    return { nodes, pageInfo: { hasNextPage: nodes.length < items.length, endCursor } };
  }

  async function count(): Promise<number> {
    const live = (await liveRows()).reduce((sum, { state }) => sum + state.count, 0);
    const later = await countChanges(engine.read, scope, from, newest);
    await confirm();
    return (await purges()).reduce((sum, purge) => sum + purge.count, live + later - start.given);
  }

  return { count: once(count), page: once(page) };
}

async function findItems(sections: AsyncIterable<Section>, start: FeedPosition, most: number): Promise<Item[]> {
  const items: Item[] = [];
  let last = start;
  for await (const section of sections) {
    const { seq, phase, table } = section;
    for (const [stretch, find] of section.stretches.entries()) {
      const ahead = seq - start.seq || table.id - start.datasetId || stretch - start.stretch;
      if (ahead < 0) continue;
      for (const ids of await find(ahead === 0 ? start.place : 0, most - items.length)) {
        const given = last.seq === seq ? last.given + 1 : 1;
        last = { seq, phase, datasetId: table.id, stretch, place: ids.place, given };
        items.push({ ...ids, section, position: last });
      }
      if (items.length >= most) return items;
    }
  }
  return items;
}

/** The changes with their rows, or the first of them if those are large. */
async function loadChanges(reader: Reader, items: readonly Item[]): Promise<FoundChange[]> {
  const loaded = new Map<Table, Map<Integer | undefined, FoundRow>>();
  for (const table of new Set(items.map(({ section }) => section.table))) {
    const ids = items.flatMap(({ section, before, after }) =>
      section.table === table && !section.rowOf ? [before ?? [], after ?? []] : [],
    );
    const rows = await loadPage(reader, table, ids.flat(), 2);
    loaded.set(table, new Map(rows.map((row) => [row.id, { ...row, dataset: table.dataset }])));
  }
  const changes: FoundChange[] = [];
  for (const { section, ...ids } of items) {
    const { table, importId, isRevert } = section;
    const [before, after] = [ids.before, ids.after].map((id) =>
      id && section.rowOf ? { ...section.rowOf(id), dataset: table.dataset } : loaded.get(table)?.get(id),
    );
    if ((ids.before && !before) || (ids.after && !after)) break;
    const kind = before && after ? "CHANGED" : after ? "ADDED" : "REMOVED";
    changes.push({ kind, dataset: table.dataset.name, before, after, importId, isRevert });
  }
  return changes;
}
