import { sql } from "kysely";
import type { Integer } from "../../values/value.js";
import { int } from "../ids.js";
import { loadPage } from "./load-rows.js";
import { fromAll, isLookupOf, isScan, type Selection, type StoredRow, segments, slices } from "./selection.js";
import { findSortedIds, type Position } from "./sorted-ids.js";
import { confirmRead } from "./state.js";

export interface RowPage {
  readonly rows: StoredRow[];
  readonly hasMore: boolean;
}

/** The ids of up to `most` rows, in order. */
export async function findIds(selection: Selection, most: number, after?: Position): Promise<Integer[]> {
  if (selection.order.length > 0) return findSortedIds(selection, most, after);
  const ids: Integer[] = [];
  for await (const { from, order } of segments(selection, after?.id)) {
    const query = sql`select t._id ${from} ${order} limit ${int(most - ids.length)}`;
    for (const [id] of await selection.reader.lists(query, isScan(selection))) ids.push(id as Integer);
    if (ids.length >= most) break;
  }
  return ids;
}

/** Up to `size` rows, and fewer if they are large. */
export async function readPage(selection: Selection, size: number, after?: Position): Promise<RowPage> {
  const { engine, reader, table, state } = selection;
  const ids = await findIds(selection, size + 1, after);
  const rows = await loadPage(reader, table, ids.slice(0, size));
  await confirmRead(engine.read, selection, state);
  return { rows, hasMore: rows.length < ids.length };
}

export async function countRows(selection: Selection): Promise<number> {
  const { engine, reader, filters, state, runId } = selection;
  if (filters.length === 0 && (runId === undefined || !state.hasMarks)) return state.count;
  const unsorted = { ...selection, order: [] };
  const counts = await Promise.all(
    slices(unsorted).map((slice) => reader.lists(sql`select count(*) ${fromAll(slice)}`, !isLookupOf(slice))),
  );
  await confirmRead(engine.read, selection, state);
  return counts.reduce((sum, [[count]]) => sum + Number(count), 0);
}
