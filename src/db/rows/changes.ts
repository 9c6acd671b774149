import { type Selectable, sql } from "kysely";
import type { ChangeKind } from "../../generated/schema.js";
import { RequestError } from "../../messages/errors.js";
import type { Integer } from "../../values/value.js";
import { marksTable, rowsTable, type Table, UNCHANGED } from "../dataset-table.js";
import type { Engine, Sql } from "../engine.js";
import { inRun, int } from "../ids.js";
import type { Tables } from "../system-tables.js";
import { keyIsIn } from "./by-key.js";
import { readPage } from "./page.js";
import { rowColumns, type StoredRow, toStoredRow } from "./selection.js";
import { confirmRead, readState } from "./state.js";
import { inRuns, type Scope } from "./visibility.js";

export type Part = Selectable<Tables["intake_parts"]>;

export interface Change {
  readonly kind: ChangeKind;
  readonly before?: StoredRow;
  readonly after?: StoredRow;
}

/** A page of the changes in one part. */
export interface ChangeQuery {
  readonly engine: Engine;
  readonly table: Table;
  readonly part: Part;
  readonly size: number;
  readonly after?: Integer;
}

export const partsOf = (engine: Engine, importIds: readonly number[]): Promise<Part[]> =>
  engine.read
    .selectFrom("intake_parts")
    .selectAll()
    .where("import_id", "in", importIds)
    .orderBy("dataset_id")
    .execute();

async function rowsAt(
  { engine, size, after }: ChangeQuery,
  scope: Scope,
  seq: number,
  conditions: Sql<boolean>[],
): Promise<StoredRow[]> {
  const state = await readState(engine.read, scope, { seq });
  const selection = {
    ...scope,
    engine,
    state,
    filters: conditions.map((condition) => ({ sql: condition })),
    order: [],
  };
  return readPage(selection, size, after === undefined ? undefined : { id: after, values: [] });
}

/** The rows that a part added or changed, in file order. */
export async function readStored(query: ChangeQuery, kind: "ADDED" | "CHANGED" | undefined): Promise<Change[]> {
  const { engine, table, part } = query;
  const scope = { table, providerId: part.provider_id };
  const [added, changed] = [sql<boolean>`t._before is null`, sql<boolean>`t._before <> ${int(UNCHANGED)}`];
  const wanted = kind === undefined ? sql<boolean>`(${added} or ${changed})` : kind === "ADDED" ? added : changed;
  const rows = await rowsAt(query, { ...scope, runId: part.run_id }, part.published_seq, [wanted]);
  const ids = rows.flatMap(({ before }) => (before === null ? [] : [int(before)]));
  const earlier = new Map<Integer | null, StoredRow>();
  if (ids.length > 0) {
    const select = sql`select ${rowColumns(table)} from ${sql.table(rowsTable(table.id))} as t where t._id in (${sql.join(ids)})`;
    for (const row of (await engine.lists(select, "read")).map(toStoredRow)) earlier.set(row.id, row);
    await confirmRead(engine.read, scope, { seq: part.published_seq - 1 });
  }
  return rows.map((after) => ({
    kind: after.before === null ? "ADDED" : "CHANGED",
    before: earlier.get(after.before),
    after,
  }));
}

/** The rows that were live just before a part, and that it took away with nothing in their place. */
export async function readRemoved(query: ChangeQuery): Promise<Change[]> {
  const { table, part } = query;
  if (part.keyed && part.published_seq <= table.keyedAt) {
    throw new RequestError(
      "STATE_GONE",
      `The key of ${table.dataset.name} has changed since, so what this import removed can no longer be told.`,
    );
  }
  const marked = sql<boolean>`t._id in (select row_id from ${sql.table(marksTable(table.id))} where ${inRun(part.run_id)})`;
  const conditions = [part.replaces ? sql<boolean>`(${inRuns("t", sql`p.populated = 0`)} or ${marked})` : marked];
  if (part.keyed) conditions.push(sql`not ${keyIsIn(table, part.run_id)}`);
  const rows = await rowsAt(query, { table, providerId: part.provider_id }, part.published_seq - 1, conditions);
  return rows.map((before) => ({ kind: "REMOVED", before }));
}
