import { sql } from "kysely";
import type { Integer } from "../../values/value.js";
import { marksTable, rowsTable, type Table } from "../dataset-table.js";
import { int, SPAN } from "../ids.js";
import type { Written } from "../keys/key-index.js";
import { sameKeyIn } from "./by-key.js";
import type { FeedEvent } from "./feed-events.js";
import { findIds } from "./page.js";
import type { Reader } from "./reader.js";
import { inRunAfter, type Selection } from "./selection.js";
import { all, inRuns } from "./visibility.js";

/** A change as the ids of its rows, with its place in its stretch. */
export interface ChangeIds {
  readonly place: Integer;
  readonly before?: Integer;
  readonly after?: Integer;
}

/** Changes that one walk along an index finds. It gives up to `most` of them, from after a place. 0 is the start. */
export type Stretch = (after: Integer, most: number) => Promise<ChangeIds[]>;

const positionAt = (id: Integer) => (id === 0 ? undefined : { id, values: [] });

/** A selection's rows, as added. */
export const liveStretch =
  (selection: Selection): Stretch =>
  async (after, most) =>
    (await findIds(selection, most, positionAt(after))).map((id) => ({ place: id, after: id }));

/**
 * An event's changes. Rows go before new ones come, so that a copy with a unique index of its own never holds both.
 * A row that the import displaced is paired with the import's row of the same key, even if their values are equal,
 * since the id is new.
 */
export function eventStretches(reader: Reader, { seq, isRevert, table, entry }: FeedEvent): Stretch[] {
  const run = entry.run_id;
  const isPaired = entry.keyed === 1 && entry.published_seq > table.keyedAt;

  const fresh: Stretch = async (after, most) => {
    if ((isPaired ? entry.inserted : entry.added) === 0) return [];
    const query = sql`select t._id from ${sql.table(rowsTable(table.id))} as t
      where ${all([reader.engine.dialect.stoppable, inRunAfter(run, after), isPaired && sql`t._before is null`])} order by t._id limit ${most}`;
    return (await reader.lists(query)).map(([id]) => ({ place: id as Integer, after: id as Integer }));
  };
  const superseded: Stretch = async (after, most) => {
    if (!entry.replaces || entry.added - entry.inserted + entry.deleted === 0) return [];
    const without = isRevert ? seq : seq - 1;
    const selection: Selection = {
      table,
      reader,
      engine: reader.engine,
      providerId: entry.provider_id,
      state: { seq: without, began: without, count: 0, hasMarks: true },
      filters: [{ sql: inRuns("t", sql`p.dataset_id = ${int(table.id)} and p.populated = 0`) }],
      order: [],
    };
    return (await findIds(selection, most, positionAt(after))).map((id) => ({ place: id, before: id }));
  };
  const marked: Stretch = async (after, most) => {
    if (entry.retired + entry.retired_populated === 0) return [];
    // A REPLACE also marks the superseded rows that it removes.
    const isPopulated = sql<boolean>`t.row_id / ${int(SPAN)} in (select run_id from intake_parts where populated = 1)`;
    const query = sql`select t._id, t.row_id from ${sql.table(marksTable(table.id))} as t
      where ${all([inRunAfter(run, after), entry.replaces === 1 && isPopulated])} order by t._id limit ${most}`;
    return (await reader.lists(query)).map(([place, id]) => ({ place: place as Integer, before: id as Integer }));
  };

  const displaced = [superseded, marked].map((stretch): Stretch => {
    if (!isPaired || entry.added === entry.inserted) return stretch;
    return async (after, most) =>
      withSuccessors(reader, table, { runId: run, written: entry.written }, await stretch(after, most));
  });
  return isRevert ? [fresh, ...displaced].map(inverse) : [...displaced, fresh];
}

const inverse =
  (stretch: Stretch): Stretch =>
  async (from, most) =>
    (await stretch(from, most)).map(({ place, before, after }) => ({ place, before: after, after: before }));

/** Gives each change the run's row that has the key of its row `before`, if there is one. */
async function withSuccessors(reader: Reader, table: Table, run: Written, changes: ChangeIds[]): Promise<ChangeIds[]> {
  if (changes.length === 0) return changes;
  const { dialect } = reader.engine;
  const name = rowsTable(table.id);
  const ids = dialect.tuples(
    ["integer"],
    changes.map(({ before = 0 }) => [before]),
  );
  const found = await reader.lists(sql`select k.n, ${sameKeyIn(dialect, table, run)}
    from ${ids} ${dialect.probe(name, sql`t._id = k.k0`)}`);
  const successors = new Map(found.map(([at, id]) => [at, id as Integer | null]));
  return changes.map((change, at) => ({ ...change, after: successors.get(at) ?? undefined }));
}
