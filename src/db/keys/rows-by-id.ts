import { sql } from "kysely";
import type { Integer } from "../../values/value.js";
import { columnOf, rowsTable, type Table } from "../dataset-table.js";
import type { Engine, Sql } from "../engine.js";
import type { Key } from "../rows/by-key.js";
import { sizeOf } from "../rows/load-rows.js";
import { rowColumns, type StoredRow, toStoredRow } from "../rows/selection.js";

/** The most that an import reads of stored rows at once, unless one row is larger. */
const PAGE_BYTES = 4 * 1024 * 1024;

function select(engine: Engine, table: Table, columns: Sql, ids: readonly Integer[]) {
  const { dialect } = engine;
  const wanted = dialect.tuples(
    ["integer"],
    ids.map((id) => [id]),
  );
  return sql`select ${columns} from ${wanted} ${dialect.probe(rowsTable(table.id), sql`t._id = k.k0`)}`;
}

/** About the bytes of each of these rows. */
export async function sizesOf(engine: Engine, table: Table, ids: readonly Integer[]): Promise<number[]> {
  const sizes = ids.map(() => 0);
  if (ids.length === 0) return sizes;
  const cells = table.slots.map((_, position) => columnOf(table, position));
  const query = select(engine, table, sql`k.n, ${sizeOf(engine.dialect, cells)}`, ids);
  for (const [place, size] of await engine.lists(query, "lookup")) sizes[Number(place)] = Number(size);
  return sizes;
}

/** Where a page ends that begins at `from`, in a list of things with these sizes. */
export function endOfPage(sizes: readonly number[], from: number): number {
  let to = from + 1;
  for (let bytes = sizes[from]; to < sizes.length && bytes + sizes[to] <= PAGE_BYTES; to++) bytes += sizes[to];
  return to;
}

/** These rows, in any order. The caller sees to it that they are not too large. */
export async function readRows(engine: Engine, table: Table, ids: readonly Integer[]): Promise<StoredRow[]> {
  if (ids.length === 0) return [];
  return (await engine.lists(select(engine, table, rowColumns(table), ids), "lookup")).map(toStoredRow);
}

/** These rows, in pages of a bounded size. */
export async function* inPages(engine: Engine, table: Table, ids: readonly Integer[]): AsyncGenerator<StoredRow[]> {
  const sizes = await sizesOf(engine, table, ids);
  for (let from = 0, to = 0; from < ids.length; from = to) {
    to = endOfPage(sizes, from);
    yield await readRows(engine, table, ids.slice(from, to));
  }
}

/** The keys of these rows, in the same order. */
export function keysOf(engine: Engine, table: Table, ids: readonly Integer[]): Promise<Key[]> {
  const key = sql.join(table.dataset.key.map((position) => columnOf(table, position).sql));
  return engine.lists(sql`${select(engine, table, key, ids)} order by k.n`, "lookup");
}
