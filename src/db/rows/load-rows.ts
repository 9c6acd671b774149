import { sql } from "kysely";
import { TYPES } from "../../values/column-types.js";
import type { Integer } from "../../values/value.js";
import { columnOf, rowsTable, type Table } from "../dataset-table.js";
import type { Dialect, Sql, TypedSql } from "../engine.js";
import { int } from "../ids.js";
import { type Reader, tooLarge } from "./reader.js";
import { rowColumns, type StoredRow, toStoredRow } from "./selection.js";

/** What a value takes in an answer besides its text. */
const VALUE_BYTES = 16;
/** JSON goes into an answer as objects, which take far more memory than their text. So a long value counts more. */
const LONG_JSON = { bytes: 100_000, times: 4 };

/** SQLite takes expressions 1,000 deep, and a dataset may have as many columns. */
function sumOf(terms: readonly Sql[]): Sql {
  if (terms.length === 1) return terms[0];
  const half = terms.length >> 1;
  return sql`(${sumOf(terms.slice(0, half))} + ${sumOf(terms.slice(half))})`;
}

/** About the bytes of these cells. Both engines know the length of text without reading it. */
export function sizeOf(dialect: Dialect, cells: readonly TypedSql[]): Sql {
  const lengths = cells.flatMap((cell) => {
    const { encoding } = TYPES[cell.type];
    if (encoding !== "text" && encoding !== "json") return [];
    const length = sql`coalesce(octet_length(${dialect.comparable(cell)}), 0)`;
    if (encoding === "text") return length;
    return sql`${length} * case when ${length} > ${int(LONG_JSON.bytes)} then ${int(LONG_JSON.times)} else 1 end`;
  });
  return sumOf([int(cells.length * VALUE_BYTES), ...lengths]);
}

/**
 * The rows with these ids, or with the first of them if all would be too large for a page, but never fewer than
 * `least`. Lists find their ids first and their rows here, so that neither a sort nor an answer holds unbounded bytes.
 * A row that was pruned meanwhile is left out, so confirm the read afterwards.
 */
export function loadPage(reader: Reader, table: Table, ids: readonly Integer[], least = 1): Promise<StoredRow[]> {
  return load(reader, table, ids, true, least);
}

/** All the rows with these ids, or `LIMIT_EXCEEDED` if they are too large. `confirm` throws if any were pruned. */
export async function loadAll(
  reader: Reader,
  table: Table,
  ids: readonly Integer[],
  confirm: () => Promise<void>,
): Promise<StoredRow[]> {
  const rows = await load(reader, table, ids, false, 1);
  await confirm();
  if (rows.length < ids.length) throw tooLarge();
  return rows;
}

async function load(
  reader: Reader,
  table: Table,
  ids: readonly Integer[],
  isPage: boolean,
  least: number,
): Promise<StoredRow[]> {
  if (ids.length === 0) return [];
  const { engine, signal } = reader;
  const { dialect } = engine;
  const name = rowsTable(table.id);
  const keys = dialect.tuples(
    ["integer"],
    ids.map((id) => [id]),
  );
  const cells = table.slots.map((_, position) => columnOf(table, position));
  const sizes = sql`select k.n, t._id as id, sum(${sizeOf(dialect, cells)}) over (order by k.n) as total
    from ${keys} ${dialect.probe(name, sql`t._id = k.k0`)}`;
  // The room is looked up in its turn, once the answer's other pages have taken theirs.
  return reader.inTurn(false, signal, async () => {
    const query = sql`select ${rowColumns(table)}, s.n, s.total from (${sizes}) as s ${dialect.probe(name, sql`t._id = s.id`)}
      where s.total <= ${reader.room(isPage)} or s.n < ${int(least)}`;
    const lists = await engine.lists(query, "read", signal);
    const found = lists.map((list) => ({ total: Number(list.pop()), place: Number(list.pop()), list }));
    found.sort((a, b) => a.place - b.place);
    reader.spend(found.at(-1)?.total ?? 0);
    return found.map(({ list }) => toStoredRow(list));
  });
}
