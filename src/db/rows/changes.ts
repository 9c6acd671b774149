import { type Selectable, sql } from "kysely";
import type { ChangeKind } from "../../generated/schema.js";
import { RequestError } from "../../messages/errors.js";
import type { Integer } from "../../values/value.js";
import { marksTable, type Table, UNCHANGED } from "../dataset-table.js";
import type { Engine, Sql } from "../engine.js";
import { inRun, int } from "../ids.js";
import type { Tables } from "../tables.js";
import { keyIsIn } from "./by-key.js";
import { loadPage } from "./load-rows.js";
import { type RowPage, readPage } from "./page.js";
import type { Reader } from "./reader.js";
import type { StoredRow } from "./selection.js";
import { confirmRead, readState } from "./state.js";
import { inRuns, type Scope } from "./visibility.js";

export type LedgerEntry = Selectable<Tables["intake_parts"]>;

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
  readonly entry: LedgerEntry;
  readonly size: number;
  readonly after?: Integer;
}

export const ledgerEntriesOf = (engine: Engine, importIds: readonly number[]): Promise<LedgerEntry[]> =>
  engine.read
    .selectFrom("intake_parts")
    .selectAll()
    .where("import_id", "in", importIds)
    .orderBy("dataset_id")
    .execute();

async function rowsAt(
  { reader, size, after }: ChangeQuery,
  scope: Scope,
  seq: number,
  conditions: Sql<boolean>[],
): Promise<RowPage> {
  const { engine } = reader;
  const state = await readState(engine.read, scope, { seq });
  const selection = {
    ...scope,
    engine,
    reader,
    state,
    filters: conditions.map((condition) => ({ sql: condition })),
    order: [],
  };
  return readPage(selection, size, after === undefined ? undefined : { id: after, values: [] });
}

/** The rows that an entry added or changed, in file order. */
export async function readStored(query: ChangeQuery, kind: "ADDED" | "CHANGED" | undefined): Promise<ChangePage> {
  const { reader, table, entry } = query;
  const scope = { table, providerId: entry.provider_id };
  const [added, changed] = [sql<boolean>`t._before is null`, sql<boolean>`t._before <> ${int(UNCHANGED)}`];
  const wanted = kind === undefined ? sql<boolean>`(${added} or ${changed})` : kind === "ADDED" ? added : changed;
  const { rows, hasMore } = await rowsAt(query, { ...scope, runId: entry.run_id }, entry.published_seq, [wanted]);
  const ids = rows.flatMap(({ before }) => before ?? []);
  const earlier = new Map<Integer | null, StoredRow>((await loadPage(reader, table, ids)).map((row) => [row.id, row]));
  if (ids.length > 0) await confirmRead(reader.engine.read, scope, { seq: entry.published_seq - 1 });
  const cut = rows.findIndex(({ before }) => before !== null && !earlier.has(before));
  const changes = rows.slice(0, cut < 0 ? undefined : cut).map(
    (after): Change => ({
      kind: after.before === null ? "ADDED" : "CHANGED",
      before: earlier.get(after.before),
      after,
    }),
  );
  return { changes, hasMore: hasMore || cut >= 0 };
}

/** The rows that were live just before an entry, and that it took away with nothing in their place. */
export async function readRemoved(query: ChangeQuery): Promise<ChangePage> {
  const { table, entry } = query;
  if (entry.keyed && entry.published_seq <= table.keyedAt) {
    throw new RequestError(
      "STATE_GONE",
      `The key of ${table.dataset.name} has changed since, so what this import removed can no longer be told.`,
    );
  }
  const marked = sql<boolean>`t._id in (select row_id from ${sql.table(marksTable(table.id))} where ${inRun(entry.run_id)})`;
  const conditions = [entry.replaces ? sql<boolean>`(${inRuns("t", sql`p.populated = 0`)} or ${marked})` : marked];
  if (entry.keyed) conditions.push(sql`not ${keyIsIn(table, entry.run_id)}`);
  const { rows, hasMore } = await rowsAt(
    query,
    { table, providerId: entry.provider_id },
    entry.published_seq - 1,
    conditions,
  );
  return { changes: rows.map((before) => ({ kind: "REMOVED", before })), hasMore };
}
