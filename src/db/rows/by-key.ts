import { sql } from "kysely";
import type { Integer, Value } from "../../values/value.js";
import { columnOf, rowsTable, type Table } from "../dataset-table.js";
import type { Dialect, Engine, Sql } from "../engine.js";
import { int, runIn } from "../ids.js";
import { byKeyIndexOfRun, fromKeys, type Written } from "../keys/key-index.js";
import type { State } from "./state.js";
import { all, inRuns, live, type Scope, visible } from "./visibility.js";

/** The values of a key, or of its first columns. */
export type Key = readonly Value[];

/** A provider's rows in one dataset, as a run that holds the provider's lock sees them. */
export interface Workspace extends Scope {
  readonly engine: Engine;
  readonly providerId: number;
  readonly state: State;
}

/** `from` for the rows `t` whose keys begin with the keys `k`. It gives every live one, and perhaps others. */
export const fromLiveKeys = (
  { dialect }: Engine,
  scope: Scope & { state: State },
  keys: readonly Key[],
  own?: Written,
): Sql => fromKeys(dialect, scope, visible(scope, int(scope.state.seq)), keys, own);

const isLive = (scope: Scope & { state: State }) => live(scope, int(scope.state.seq), scope.state.hasMarks);
const isOwn = (alias: string, run: number) => sql<boolean>`${runIn(alias)} = ${int(run)}`;

/** The live rows with these keys. */
export async function findLive(
  engine: Engine,
  scope: Scope & { state: State },
  keys: readonly Key[],
): Promise<{ index: number; id: Integer; importId: number }[]> {
  const importId = sql`(select min(import_id) from intake_parts where run_id = ${runIn("t")})`;
  const query = sql`select k.n, t._id, ${importId} ${fromLiveKeys(engine, scope, keys)} where ${isLive(scope)}`;
  const lists = await engine.lists(query, "lookup");
  return lists.map(([index, id, of]) => ({ index: Number(index), id: id as Integer, importId: Number(of) }));
}

/** Which of these keys are those of live populated rows. */
export async function findPopulated(
  engine: Engine,
  scope: Scope & { state: State },
  keys: readonly Key[],
): Promise<number[]> {
  const query = sql`select k.n ${fromLiveKeys(engine, scope, keys)} where ${inRuns("t", sql`p.populated = 1`)} and ${isLive(scope)}`;
  return (await engine.lists(query, "lookup")).map(([index]) => Number(index));
}

/** The keys that begin with one of these, among live rows and the run's own. Under one prefix they come in order. */
export async function findKeysUnder(
  space: Workspace,
  own: Written,
  prefixes: readonly Key[],
  most: number,
  after?: Key,
): Promise<Key[]> {
  const { engine, table } = space;
  const key = sql.join(table.dataset.key.map((position) => columnOf(table, position).sql));
  const where = all([
    sql`(${isOwn("t", own.runId)} or ${isLive(space)})`,
    after && sql`(${key}) > (${sql.join(after)})`,
  ]);
  const order = prefixes.length === 1 ? sql`order by ${key}` : sql``;
  return engine.lists(
    sql`select ${key} ${fromLiveKeys(engine, space, prefixes, own)} where ${where} ${order} limit ${int(most)}`,
    "lookup",
  );
}

/** The id of the run's row that has the key of the row `t`, or null. */
export function sameKeyIn(dialect: Dialect, table: Table, run: Written): Sql<Integer | null> {
  const same = table.dataset.key.map(
    (position) => sql<boolean>`${columnOf(table, position, "o").sql} = ${columnOf(table, position).sql}`,
  );
  return sql`(select o._id from ${sql.table(rowsTable(table.id))} as o where o._provider = t._provider
    and ${byKeyIndexOfRun(dialect, table, run)} and ${all(same)} and ${isOwn("o", run.runId)} limit 1)`;
}
