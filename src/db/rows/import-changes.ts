import { type Selectable, sql } from "kysely";
import type { ChangeKind } from "../../generated/schema.js";
import { RequestError } from "../../messages/errors.js";
import type { Integer } from "../../values/value.js";
import { rowsTable, type Table, UNCHANGED } from "../dataset-table.js";
import type { Engine } from "../engine.js";
import { int } from "../ids.js";
import type { StagedEntry } from "../imports/pending.js";
import { findImport } from "../imports/records.js";
import { removedBy } from "../keys/removals.js";
import type { Tables } from "../tables.js";
import { loadPage } from "./load-rows.js";
import { readPage } from "./page.js";
import type { Reader } from "./reader.js";
import { inRunAfter, type StoredRow } from "./selection.js";
import { confirmRead, readState, type State } from "./state.js";
import { all } from "./visibility.js";

export type LedgerEntry = Selectable<Tables["intake_parts"]>;

/** What an import did to one dataset. While it is held, it has no number. */
export type Entry = Omit<StagedEntry, "revision"> & { readonly import_id: number; readonly published_seq?: number };

export interface Change {
  readonly kind: ChangeKind;
  readonly before?: StoredRow;
  readonly after?: StoredRow;
}

export interface ChangePage {
  readonly changes: Change[];
  readonly hasMore: boolean;
}

/** A page of the changes in one entry. */
export interface ChangeQuery {
  readonly reader: Reader;
  readonly table: Table;
  readonly entry: Entry;
  readonly size: number;
  readonly after?: Integer;
}

/** Each import's entries. Those of a held import are the ones that approving it would add. */
export async function entriesOf({ read }: Engine, importIds: readonly number[]): Promise<Entry[]> {
  // Held ones first, so that an import that is approved meanwhile is found twice and not never.
  const held = await read
    .selectFrom("intake_imports")
    .select(["id", "staged"])
    .where("id", "in", importIds)
    .where("status", "=", "HELD")
    .execute();
  const landed = await read.selectFrom("intake_parts").selectAll().where("import_id", "in", importIds).execute();
  const staged = held
    .filter(({ id }) => !landed.some(({ import_id }) => import_id === id))
    .flatMap(({ id, staged }) =>
      (JSON.parse(staged ?? "[]") as StagedEntry[]).map((one) => ({ ...one, import_id: id })),
    );
  return [...landed, ...staged].sort((a, b) => a.dataset_id - b.dataset_id);
}

/** Nothing of a provider lands while one of its imports is held, so that one follows on the present state. */
const stateBefore = ({ reader, table, entry }: ChangeQuery): Promise<State> =>
  readState(
    reader.engine.read,
    { table, providerId: entry.provider_id },
    { seq: entry.published_seq === undefined ? undefined : entry.published_seq - 1 },
  );

/** Throws unless the entry's own rows were all there while they were read. A declined import's are cleared. */
async function confirmEntry({ reader, table, entry }: ChangeQuery): Promise<void> {
  const { read } = reader.engine;
  const { provider_id: providerId, run_id: runId, published_seq: seq } = entry;
  if (seq !== undefined) return confirmRead(read, { table, providerId, runId }, { seq });
  if ((await findImport(read, entry.import_id))?.status !== "HELD")
    throw new RequestError("STATE_GONE", `Import ${entry.import_id} is no longer held. Ask for its changes again.`);
}

/** The rows that an entry added or changed, in file order. */
export async function readStored(query: ChangeQuery, kind: "ADDED" | "CHANGED" | undefined): Promise<ChangePage> {
  const { reader, table, entry, size, after } = query;
  const [added, changed] = [sql<boolean>`t._before is null`, sql<boolean>`t._before <> ${int(UNCHANGED)}`];
  const wanted = kind === undefined ? sql<boolean>`(${added} or ${changed})` : kind === "ADDED" ? added : changed;
  const found = await reader.lists(
    sql`select t._id, t._before from ${sql.table(rowsTable(table.id))} as t
      where ${all([reader.engine.dialect.stoppable, inRunAfter(entry.run_id, after), wanted])} order by t._id limit ${int(size + 1)}`,
    entry.added > entry.inserted,
  );
  const pairs = found.slice(0, size) as [Integer, Integer | null][];
  const ids = pairs.flat().filter((id) => id !== null);
  const rows = new Map((await loadPage(reader, table, ids, 2)).map((row) => [row.id, row]));
  if (ids.length > pairs.length) await stateBefore(query);
  await confirmEntry(query);
  const changes: Change[] = [];
  for (const [id, earlier] of pairs) {
    if (!rows.has(id) || (earlier !== null && !rows.has(earlier))) break;
    changes.push({ kind: earlier === null ? "ADDED" : "CHANGED", before: rows.get(earlier ?? 0), after: rows.get(id) });
  }
  return { changes, hasMore: changes.length < found.length };
}

/** The rows that were live just before an entry, and that it took away with nothing in their place. */
export async function readRemoved(query: ChangeQuery): Promise<ChangePage> {
  const { reader, table, entry, size, after } = query;
  if (entry.keyed && entry.published_seq !== undefined && entry.published_seq <= table.keyedAt) {
    throw new RequestError(
      "STATE_GONE",
      `The key of ${table.dataset.name} has changed since, so what this import removed can no longer be told.`,
    );
  }
  const filters = [{ sql: await removedBy(reader.engine, table, entry) }];
  const scope = { table, providerId: entry.provider_id };
  const selection = { ...scope, engine: reader.engine, reader, state: await stateBefore(query), filters, order: [] };
  const { rows, hasMore } = await readPage(
    selection,
    size,
    after === undefined ? undefined : { id: after, values: [] },
  );
  if (entry.published_seq === undefined) await confirmEntry(query);
  return { changes: rows.map((before) => ({ kind: "REMOVED", before })), hasMore };
}
