import { sql } from "kysely";
import type { Integer, Value } from "../../values/value.js";
import { columnOf, marksTable, rowsTable, type Table } from "../dataset-table.js";
import type { Engine } from "../engine.js";
import { idOf, int } from "../ids.js";
import type { Key, Workspace } from "../rows/by-key.js";
import { all, inRuns, inScope, standing, visible } from "../rows/visibility.js";

/** The ordinals from `from` up to `to` of one run. */
export interface Range {
  readonly runId: number;
  readonly from: number;
  readonly to: number;
}

/** The runs that hold the provider's live rows, oldest first, each as one range. Reference rows are left out. */
export async function liveRuns(space: Workspace): Promise<Range[]> {
  const runs = await space.engine.lists(
    sql`select run_id, written from intake_parts as p
      where p.added > 0 and p.populated = 0 and ${visible(space, int(space.state.seq))} order by published_seq`,
    "lookup",
  );
  return runs.map(([runId, written]) => ({ runId: Number(runId), from: 0, to: Number(written) }));
}

export const inRange = (column: string, { runId, from, to }: Range) =>
  sql<boolean>`${sql.ref(column)} between ${int(idOf(runId, from))} and ${int(idOf(runId, to - 1))}`;

/** The ordinals in a range whose rows are retired. Asking once is far cheaper than a test of each row. */
export async function retiredIn(space: Workspace, range: Range): Promise<Set<number>> {
  const { engine, table, state } = space;
  if (!state.hasMarks) return new Set();
  const counts = inRuns("m", all([inScope(space), standing("p", int(state.seq))]));
  const marks = await engine.lists(
    sql`select m.row_id - ${int(idOf(range.runId, 0))} from ${sql.table(marksTable(table.id))} as m
      where ${inRange("m.row_id", range)} and ${counts}`,
    "lookup",
  );
  return new Set(marks.map(([ordinal]) => Number(ordinal)));
}

const IDS_AT_ONCE = 5000;

/** The ids of the provider's live rows, in pages. Reference rows are left out. */
export async function* liveIds(space: Workspace): AsyncGenerator<Integer[]> {
  for (const { runId, to: end } of await liveRuns(space)) {
    for (let from = 0; from < end; from += IDS_AT_ONCE) {
      const range = { runId, from, to: Math.min(from + IDS_AT_ONCE, end) };
      // Marks come first, since pruning deletes a row and then its mark.
      const retired = await retiredIn(space, range);
      const rows = await space.engine.lists(
        sql`select _id - ${int(idOf(runId, 0))} from ${sql.table(rowsTable(space.table.id))} where ${inRange("_id", range)} order by _id`,
        "lookup",
      );
      yield rows.flatMap(([ordinal]) => (retired.has(Number(ordinal)) ? [] : [idOf(runId, Number(ordinal))]));
    }
  }
}

/** The keys of the rows with these ids, in the order of the ids. */
export function keysOf(engine: Engine, table: Table, ids: readonly Value[]): Promise<Key[]> {
  const key = sql.join(table.dataset.key.map((position) => columnOf(table, position).sql));
  return engine.lists(
    sql`select ${key} from ${sql.table(rowsTable(table.id))} as t where _id in (${sql.raw(ids.join())}) order by _id`,
    "lookup",
  );
}
