import { sql } from "kysely";
import type { Value } from "../../values/value.js";
import { columnOf, rowsTable, type Table } from "../dataset-table.js";
import type { Dialect, Sql } from "../engine.js";
import { inPart, int, SPAN } from "../ids.js";
import { all, type Scope } from "../rows/visibility.js";

// The key's index is cut into stretches of a run's rows. In one index of keys that come in no order, every commit
// rewrites most pages, and a load takes time by the square of its size. Here it only ever touches its last stretch.
// The first stretch of every run is one shared stretch, number 0, so that small imports add none to look in.

/** A lookup seeks once in each stretch, and a load is quicker with smaller ones. A stored index depends on it. */
export const STRETCH = 50_000;

/** A query uses the index only if it spells this as the index does. */
const stretchOf = (id: string) => `(case when ${id} % ${SPAN} < ${STRETCH} then 0 else ${id} / ${STRETCH} end)`;

export const keyIndexColumns = (slots: readonly string[]): string =>
  ["_provider", stretchOf("_id"), ...slots].join(", ");

/** A run, and how many ordinals it has used. */
export interface Written {
  readonly runId: number;
  readonly written: number;
}

const runAsPart = ({ runId, written }: Written) =>
  sql`select cast(${int(runId)} as bigint) as run_id, cast(${int(written)} as bigint) as written`;

/** The row is in a stretch of one of these parts, each a `run_id` and its `written`. */
function inStretches(dialect: Dialect, table: Table, parts: Sql, alias: string): Sql<boolean> {
  const first = sql`p.run_id * ${int(SPAN / STRETCH)}`;
  return dialect.isAmong(
    sql.raw(stretchOf(`${alias}._id`)),
    sql`with recursive stretches (n, last) as (
        select ${first} + 1, ${first} + (p.written - 1) / ${int(STRETCH)} from (${parts}) as p
        where p.written > ${int(STRETCH)} and (select min(t._id) from ${sql.table(rowsTable(table.id))} as t where ${inPart}) is not null
        union all select n + 1, last from stretches where n < last)
      select n from stretches union all select 0`,
  );
}

/**
 * What a test of the key of the row `t` must stand beside, for the index to serve it. It holds for the scope's rows
 * in the parts `p` that meet the condition, and in the `unpublished` run.
 */
export function byKeyIndex(dialect: Dialect, scope: Scope, among: Sql<boolean>, unpublished?: Written): Sql<boolean> {
  const { table, providerId } = scope;
  const providers = providerId === undefined ? sql`select id from intake_providers` : int(providerId);
  const parts = sql`select run_id, written from intake_parts as p where p.written > ${int(STRETCH)} and ${among}
    ${unpublished ? sql`union all ${runAsPart(unpublished)}` : sql``}`;
  return sql`(t._provider in (${providers}) and ${inStretches(dialect, table, parts, "t")})`;
}

/** `from` for every row `t` of those parts and that run, live or not, whose key begins with one of the keys `k`. */
export function fromKeys(
  dialect: Dialect,
  scope: Scope,
  among: Sql<boolean>,
  keys: readonly (readonly Value[])[],
  unpublished?: Written,
): Sql {
  const { table } = scope;
  const columns = table.dataset.key.slice(0, keys[0].length).map((position) => columnOf(table, position));
  const same = columns.map((column, at) => sql<boolean>`${column.sql} = ${sql.ref(`k.k${at}`)}`);
  const on = all([byKeyIndex(dialect, scope, among, unpublished), ...same]);
  const types = columns.map(({ type }) => type);
  return sql`from ${dialect.tuples(types, keys)} ${dialect.probe(rowsTable(table.id), on)}`;
}

/** Like `byKeyIndex`, for the row `o` of one run, whose provider is tested apart. */
export const byKeyIndexOfRun = (dialect: Dialect, table: Table, run: Written): Sql<boolean> =>
  inStretches(dialect, table, runAsPart(run), "o");
