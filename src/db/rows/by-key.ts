import { sql } from "kysely";
import type { Value } from "../../values/value.js";
import { columnOf, rowsTable, type Table } from "../dataset-table.js";
import type { Engine, Sql } from "../engine.js";
import { int, runIn } from "../ids.js";
import { rowColumns, type StoredRow, toStoredRow } from "./selection.js";
import { confirmRead, type State } from "./state.js";
import { all, inRuns, live, markedBy, type Scope } from "./visibility.js";

/** The values of a key, or of its first columns. */
export type Key = readonly Value[];

export interface Found {
  /** Which of the keys found it. */
  readonly index: number;
  readonly row: StoredRow;
}

/** A provider's rows in one dataset, as a run that holds the provider's lock sees them. */
export interface Workspace extends Scope {
  readonly engine: Engine;
  readonly providerId: number;
  readonly state: State;
  readonly ownRun: number;
}

export function fromKeys(engine: Engine, { table, providerId }: Scope, keys: readonly Key[]): Sql {
  const columns = table.dataset.key.slice(0, keys[0].length).map((position) => columnOf(table, position));
  const providers = providerId === undefined ? sql`select id from intake_providers` : int(providerId);
  const on = all([
    sql`t._provider in (${providers})`,
    ...columns.map((column, at) => sql<boolean>`${column.sql} = ${sql.ref(`k.k${at}`)}`),
  ]);
  return sql`from ${engine.dialect.tuples(
    columns.map(({ type }) => type),
    keys,
  )} ${engine.dialect.probe(rowsTable(table.id), on)}`;
}

const toFound = (list: Value[]): Found => ({ index: list.pop() as number, row: toStoredRow(list) });

const isLive = (scope: Scope & { state: State }) => live(scope, int(scope.state.seq), scope.state.hasMarks);
const isOwn = (alias: string, run: number) => sql<boolean>`${runIn(alias)} = ${int(run)}`;

/** For each key, the live row and the run's own row. With `seeksMarks`, `isMarked` says that the run retired the live one. */
export async function findVersions(
  space: Workspace,
  keys: readonly Key[],
  seeksMarks: boolean,
): Promise<(Found & { isMarked: boolean })[]> {
  const { engine, table, ownRun } = space;
  const marked = seeksMarks ? markedBy(table, isOwn("m", ownRun)) : int(0);
  const query = sql`select ${rowColumns(table)}, k.n, ${marked} ${fromKeys(engine, space, keys)} where ${isOwn("t", ownRun)} or ${isLive(space)}`;
  return (await engine.lists(query, "lookup")).map((list) => ({
    isMarked: list.pop() === 1,
    index: list.pop() as number,
    row: toStoredRow(list),
  }));
}

/** Which of these keys are those of live populated rows. */
export async function findPopulated(
  engine: Engine,
  scope: Scope & { state: State },
  keys: readonly Key[],
): Promise<number[]> {
  const query = sql`select k.n ${fromKeys(engine, scope, keys)} where ${inRuns("t", sql`p.populated = 1`)} and ${isLive(scope)}`;
  return (await engine.lists(query, "lookup")).map(([index]) => Number(index));
}

/** The keys that begin with one of these, among live rows and the run's own. Under one prefix they come in order. */
export async function findKeysUnder(
  space: Workspace,
  prefixes: readonly Key[],
  most: number,
  after?: Key,
): Promise<Key[]> {
  const { engine, table, ownRun } = space;
  const key = sql.join(table.dataset.key.map((position) => columnOf(table, position).sql));
  const where = all([sql`(${isOwn("t", ownRun)} or ${isLive(space)})`, after && sql`(${key}) > (${sql.join(after)})`]);
  const order = prefixes.length === 1 ? sql`order by ${key}` : sql``;
  return engine.lists(
    sql`select ${key} ${fromKeys(engine, space, prefixes)} where ${where} ${order} limit ${int(most)}`,
    "lookup",
  );
}

/** The live rows whose keys begin with these parents' keys, in the order in which they were stored. */
export async function findChildren(
  engine: Engine,
  scope: Scope & { state: State },
  parents: readonly Key[],
  most: number,
): Promise<Found[]> {
  const query = sql`select ${rowColumns(scope.table)}, k.n ${fromKeys(engine, scope, parents)} where ${isLive(scope)} order by t._id limit ${int(most)}`;
  const lists = await engine.lists(query, "read");
  await confirmRead(engine.read, scope, scope.state);
  return lists.map(toFound);
}

/** The run has a row with the key of the row `t`. */
export function keyIsIn(table: Table, run: number): Sql<boolean> {
  const same = table.dataset.key.map(
    (position) => sql<boolean>`${columnOf(table, position, "o").sql} = ${columnOf(table, position).sql}`,
  );
  return sql`((select 1 from ${sql.table(rowsTable(table.id))} as o
    where o._provider = t._provider and ${all(same)} and ${isOwn("o", run)} limit 1) is not null)`;
}
