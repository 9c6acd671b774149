import { sql } from "kysely";
import type { Integer, Value } from "../../values/value.js";
import { rowsTable, type Table } from "../dataset-table.js";
import type { Engine, Sql } from "../engine.js";
import { idOf, inPart, int, lastIdOf, plus, runOf } from "../ids.js";
import { byKeyIndex } from "../keys/key-index.js";
import { type Filter, isLookup, type SortKey } from "./filter.js";
import type { Reader } from "./reader.js";
import type { State } from "./state.js";
import { all, live, notRetired, type Scope, visible } from "./visibility.js";

/** A set of live rows in one state, with an order. Pages, counts, profiles and exports all start from one. */
export interface Selection extends Scope {
  readonly engine: Engine;
  readonly reader: Reader;
  readonly state: State;
  readonly filters: readonly Filter[];
  readonly order: readonly SortKey[];
  /** Only one of so many equal stretches of each import's rows. `slices` sets it. */
  readonly slice?: Slice;
}

interface Slice {
  readonly index: number;
  readonly count: number;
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

/** The entries `t` of a run, or those after one of them. 0 is before all. */
export const inRunAfter = (run: number, after: Integer = 0): Sql<boolean> =>
  sql`t._id between ${after === 0 ? idOf(run, 0) : plus(after, 1)} and ${lastIdOf(run)}`;

const testsKey = ({ table, filters }: Selection): boolean =>
  filters.some(({ position }) => position === table.dataset.key[0] && position !== undefined);

/** Whether an index leads straight to its rows. */
export const isLookupOf = ({ table, filters }: Selection): boolean =>
  filters.some((filter) => isLookup(table.dataset, filter));

/** Whether finding its first rows may take a look at them all. */
export const isScan = (selection: Selection): boolean =>
  selection.filters.length + selection.order.length > 0 && !isLookupOf(selection);

/** Its filters on the row `t`. */
function conditions(selection: Selection): Sql<boolean> {
  const { engine, filters } = selection;
  return all([
    engine.dialect.stoppable,
    ...filters.map((filter) => filter.sql),
    testsKey(selection) && byKeyIndex(engine.dialect, selection, visible(selection, int(selection.state.seq))),
  ]);
}

/** The rows `t` in a slice of the part `p`. */
function inSliceOfPart({ index, count }: Slice): Sql<boolean> {
  const span = int(idOf(1, 0));
  const edge = (at: number) =>
    sql`p.run_id * ${span} + ${at === count ? span : sql`cast(p.written as bigint) * ${int(at)} / ${int(count)}`}`;
  return sql`t._id >= ${edge(index)} and t._id < ${edge(index + 1)}`;
}

/** `from` and `where` for the rows of the visible parts that also meet `parts`, read part by part. */
function byPart(selection: Selection, parts?: Sql<boolean>): Sql {
  const { engine, table, state, slice } = selection;
  const seq = int(state.seq);
  const range = slice ? inSliceOfPart(slice) : inPart;
  return sql`from (select p.run_id, p.published_seq, p.written from intake_parts as p where ${all([parts, visible(selection, seq)])}) as p
    ${engine.dialect.probe(rowsTable(table.id), all([range, conditions(selection)]))}
    where ${all([state.hasMarks && notRetired(selection, seq)])}`;
}

/** Whether an index may serve its filters or its order. */
export function hasIndex(selection: Selection): boolean {
  const { table, filters, order } = selection;
  const isIndexed = ({ position }: { position?: number }) =>
    position !== undefined && table.dataset.columns[position].index;
  return testsKey(selection) || filters.some(isIndexed) || order.slice(0, 1).some(isIndexed);
}

/** Fewer rows than this are scanned in about the time that a second query takes. */
const SLICED_FROM = 50_000;

/** Selections that together have its rows, for `fromAll`. A long scan is cut into `count`, which gives it two cores. */
export const slices = (selection: Selection, count = 2): Selection[] =>
  selection.state.count < SLICED_FROM || hasIndex(selection)
    ? [selection]
    : Array.from({ length: count }, (_, index) => ({ ...selection, slice: { index, count } }));

/** `from` and `where` for all of its rows, in no order: through an index if one serves, and else past no dead row. */
export function fromAll(selection: Selection): Sql {
  const { table, state } = selection;
  if (!hasIndex(selection)) return byPart(selection);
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

export interface Segment {
  /** Its `from` and `where`. */
  readonly from: Sql;
  /** The `order by` that puts its rows in order. */
  readonly order: Sql;
  /** How many rows it gives at most. */
  readonly rows: number;
}

/** The rows in file order, in queries that are each cheap, and look at no more than `mostRows` says at the time. */
export async function* segments(
  selection: Selection,
  after?: Integer,
  mostRows = () => Number.POSITIVE_INFINITY,
): AsyncGenerator<Segment> {
  const { engine, table, state } = selection;
  const seq = int(state.seq);
  const range = (run: number, from: number, to: number): Sql => {
    const start =
      after !== undefined && runOf(after) === run ? sql`t._id > ${int(after)}` : sql`t._id >= ${int(idOf(run, from))}`;
    return sql`from ${sql.table(rowsTable(table.id))} as t where ${start} and t._id < ${int(idOf(run, to))}
      and ${all([conditions(selection), state.hasMarks && notRetired(selection, seq)])}`;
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
      const mostInGroup = isBegun ? 0 : Math.min(GROUP_ROWS, mostRows());
      let [last, rows] = [first, first.written];
      for (; at < parts.length && rows + parts[at].written <= mostInGroup; rows += last.written) last = parts[at++];
      if (last !== first) {
        const group = sql<boolean>`p.published_seq between ${int(first.published_seq)} and ${int(last.published_seq)}`;
        yield { from: byPart(selection, group), order: sql`order by p.published_seq, t._id`, rows };
        continue;
      }
      for (let start = 0; start < first.written; start += rows) {
        rows = Math.min(mostRows(), first.written - start);
        yield { from: range(first.run_id, start, start + rows), order: sql`order by t._id`, rows };
      }
    }
    if (parts.length < PARTS_AT_ONCE) return;
    from = int(parts[parts.length - 1].published_seq + 1);
  }
}
