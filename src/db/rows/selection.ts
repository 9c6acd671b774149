import { sql } from "kysely";
import type { Integer, Value } from "../../values/value.js";
import { rowsTable, type Table } from "../dataset-table.js";
import type { Engine, Sql } from "../engine.js";
import { idOf, inPart, int, runOf } from "../ids.js";
import type { Filter, SortKey } from "./filter.js";
import type { State } from "./state.js";
import { all, live, notRetired, type Scope, visible } from "./visibility.js";

/** A set of live rows in one state, with an order. Pages, counts, profiles and exports all start from one. */
export interface Selection extends Scope {
  readonly engine: Engine;
  readonly state: State;
  readonly filters: readonly Filter[];
  readonly order: readonly SortKey[];
}

export interface StoredRow {
  readonly id: Integer;
  readonly runId: number;
  readonly providerId: number;
  readonly file: number;
  readonly line: number;
  readonly before: Integer | null;
  readonly values: Value[];
}

export const rowColumns = ({ slots }: Table): Sql =>
  sql.raw(["_id", "_provider", "_file", "_line", "_before", ...slots].map((name) => `t.${name}`).join());

export function toStoredRow(list: Value[]): StoredRow {
  const [id, providerId, file, line, before] = list;
  return { id, runId: runOf(id as Integer), providerId, file, line, before, values: list.slice(5) } as StoredRow;
}

const testsKey = ({ table, filters }: Selection): boolean =>
  filters.some(({ position }) => position === table.dataset.key[0] && position !== undefined);

/** Its filters on the row `t`. The key's index begins with the provider, so a test of the key names the providers. */
function conditions(selection: Selection): Sql<boolean> {
  const { providerId, filters } = selection;
  const providers = providerId === undefined ? sql`select id from intake_providers` : int(providerId);
  return all([...filters.map((filter) => filter.sql), testsKey(selection) && sql`t._provider in (${providers})`]);
}

/** `from` and `where` for the rows of the visible parts that also meet `parts`, read part by part. */
function byPart(selection: Selection, parts?: Sql<boolean>): Sql {
  const { engine, table, state } = selection;
  const seq = int(state.seq);
  return sql`from (select p.run_id, p.published_seq from intake_parts as p where ${all([parts, visible(selection, seq)])}) as p
    ${engine.dialect.probe(rowsTable(table.id), all([inPart, conditions(selection)]))}
    where ${all([state.hasMarks && notRetired(selection, seq)])}`;
}

/** `from` and `where` for all of its rows, in no order: through an index if one serves, and else past no dead row. */
export function fromAll(selection: Selection): Sql {
  const { table, state, filters, order } = selection;
  const isIndexed = ({ position }: { position?: number }) =>
    position !== undefined && table.dataset.columns[position].index;
  if (!testsKey(selection) && !filters.some(isIndexed) && !order.slice(0, 1).some(isIndexed)) return byPart(selection);
  return sql`from ${sql.table(rowsTable(table.id))} as t where ${conditions(selection)} and ${live(selection, int(state.seq), state.hasMarks)}`;
}

export const orderBy = (keys: readonly SortKey[], firstIsFilled = false): Sql => {
  const terms = keys.map(
    ({ sql: key, descending }, at) =>
      sql`${key} ${sql.raw(descending ? "desc" : "asc")} ${sql.raw(at === 0 && firstIsFilled ? "" : "nulls last")}`,
  );
  return sql`order by ${sql.join([...terms, sql`t._id`])}`;
};

/** Small parts are read together, up to this many rows, so that many small imports do not cost a query each. */
const GROUP_ROWS = 5000;
const PARTS_AT_ONCE = 1000;

/** The rows in file order, as queries from their `from` on. Each is cheap, and none has more than `mostRows` of one part. */
export async function* segments(
  selection: Selection,
  after?: Integer,
  mostRows = Number.POSITIVE_INFINITY,
): AsyncGenerator<Sql> {
  const { engine, table, state } = selection;
  const seq = int(state.seq);
  const range = (run: number, from: number, to: number): Sql => {
    const start =
      after !== undefined && runOf(after) === run ? sql`t._id > ${int(after)}` : sql`t._id >= ${int(idOf(run, from))}`;
    return sql`from ${sql.table(rowsTable(table.id))} as t where ${start} and t._id < ${int(idOf(run, to))}
      and ${all([conditions(selection), state.hasMarks && notRetired(selection, seq)])} order by t._id`;
  };
  let from: Sql<number> =
    after === undefined
      ? int(0)
      : sql`(select min(published_seq) from intake_parts where run_id = ${int(runOf(after))})`;
  for (;;) {
    const { rows: parts } = await sql<{ run_id: number; published_seq: number; written: number }>`
      select run_id, published_seq, written from intake_parts as p
      where p.published_seq >= ${from} and p.added > 0 and ${visible(selection, seq)}
      order by published_seq limit ${int(PARTS_AT_ONCE)}`.execute(engine.read);
    for (let at = 0; at < parts.length; ) {
      const first = parts[at++];
      const isBegun = after !== undefined && runOf(after) === first.run_id;
      let last = first;
      for (
        let rows = first.written;
        !isBegun && at < parts.length && rows + parts[at].written <= GROUP_ROWS;
        rows += last.written
      ) {
        last = parts[at++];
      }
      if (last !== first) {
        const group = sql<boolean>`p.published_seq between ${int(first.published_seq)} and ${int(last.published_seq)}`;
        yield sql`${byPart(selection, group)} order by p.published_seq, t._id`;
        continue;
      }
      for (let start = 0; start < first.written; start += mostRows)
        yield range(first.run_id, start, Math.min(start + mostRows, first.written));
    }
    if (parts.length < PARTS_AT_ONCE) return;
    from = int(parts[parts.length - 1].published_seq + 1);
  }
}
