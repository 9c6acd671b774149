import { sql } from "kysely";
import { free } from "../../concurrency/free.js";
import { marksTable, rowsTable, type Table } from "../dataset-table.js";
import type { Sql } from "../engine.js";
import { idOf, inPart, int } from "../ids.js";
import { forEachRange } from "../imports/runs.js";
import type { Workspace } from "../rows/by-key.js";
import { all, inRuns, inScope, standing, visible } from "../rows/visibility.js";
import type { Db } from "../tables.js";

// The digests of keyed rows are kept in blocks, each for a range of one run's ordinals, so that an import can read
// those of a million rows in a moment. They are only a cache: the rows and marks say what is live, and a digest that is
// missing, or was made by another `recipe`, is made again from its row.

/** How many ordinals a block covers. */
export const BLOCK = 8192;
/** Blocks are read together until they cover this many ordinals, or are this many. */
const AT_ONCE = { ordinals: 8 * BLOCK, blocks: 200 };

export interface Block {
  readonly runId: number;
  /** Its first ordinal, a multiple of `BLOCK`. */
  readonly from: number;
  readonly entries: Int32Array;
}

export interface LiveBlock extends Block {
  readonly importId: number;
  /** For each ordinal from the first, 1 if there is a live row. */
  readonly isLive: Uint8Array;
}

interface Range extends Omit<LiveBlock, "entries" | "isLive"> {
  readonly size: number;
}

/** The blocks of the provider's live rows, oldest first and a few at a time. One that is not stored has no entries. */
export async function* liveBlocks(space: Workspace, recipe: string): AsyncGenerator<LiveBlock[]> {
  let ahead: Promise<LiveBlock[]> | undefined;
  try {
    for (const ranges of inGroups(await liveRuns(space))) {
      const blocks = await ahead;
      ahead = readBlocks(space, recipe, ranges);
      ahead.catch(() => {});
      if (blocks) yield blocks;
    }
    if (ahead) yield await ahead;
  } finally {
    await Promise.allSettled([ahead]);
  }
}

async function liveRuns(space: Workspace): Promise<number[][]> {
  const { engine, table, state } = space;
  const runs = await engine.lists(
    sql`select run_id, import_id, written from intake_parts as p where p.added > 0 and ${hasEntries(table)} and ${visible(space, int(state.seq))} order by run_id`,
    "lookup",
  );
  return runs as number[][];
}

/** A part whose rows were all replaced and pruned is passed over, once its blocks are gone too. */
function hasEntries({ id }: Table): Sql<boolean> {
  const first = (name: string, where = sql`true`) =>
    sql`(select min(t._id) from ${sql.table(name)} as t where ${inPart} and ${where})`;
  return sql`coalesce(${first(rowsTable(id))}, ${first("intake_digests", sql`t.dataset_id = ${int(id)}`)}) is not null`;
}

function* inGroups(runs: readonly number[][]): Generator<Range[]> {
  let group: Range[] = [];
  let ordinals = 0;
  for (const [runId, importId, written] of runs) {
    for (let from = 0; from < written; from += BLOCK) {
      const size = Math.min(BLOCK, written - from);
      group.push({ runId, importId, from, size });
      ordinals += size;
      if (ordinals < AT_ONCE.ordinals && group.length < AT_ONCE.blocks) continue;
      yield group;
      [group, ordinals] = [[], 0];
    }
  }
  if (group.length > 0) yield group;
}

/** One statement, since pruning deletes a row and then its mark. As text, ordinals cost far less than a result row each. */
async function readBlocks(space: Workspace, recipe: string, ranges: readonly Range[]): Promise<LiveBlock[]> {
  const { engine, table, state } = space;
  const places = (column: string, name: string, where = sql`true`) => sql`(
    select string_agg(cast(${sql.ref(column)} - k.k0 as text), ',') from ${sql.table(name)} as m
    where ${sql.ref(column)} between k.k0 and k.k0 + ${int(BLOCK - 1)} and ${where})`;
  const counts = inRuns("m", all([inScope(space), standing("p", int(state.seq))]));
  const starts = engine.dialect.tuples(
    ["integer"],
    ranges.map(({ runId, from }) => [idOf(runId, from)]),
  );
  const lists = await engine.lists(
    sql`select k.n, ${places("m._id", rowsTable(table.id))}, ${places("m.row_id", marksTable(table.id), counts)},
      (select entries from intake_digests as d where d._id = k.k0 and dataset_id = ${int(table.id)} and recipe = ${recipe})
      from ${starts}`,
    "lookup",
  );
  const blocks: LiveBlock[] = [];
  for (const [place, rows, marks, bytes] of lists as unknown as Row[]) {
    const { size, ...range } = ranges[place];
    const isLive = new Uint8Array(size);
    setAll(isLive, rows, 1);
    setAll(isLive, marks, 0);
    blocks[place] = { ...range, isLive, entries: wordsOf(bytes ?? new Uint8Array()) };
  }
  return blocks;
}

type Row = [place: number, rows: string | null, marks: string | null, entries: Uint8Array | null];

const COMMA = 44;

function setAll(flags: Uint8Array, places: string | null, flag: number): void {
  if (places === null) return;
  const digits = Buffer.from(`${places},`, "latin1");
  for (let at = 0, place = 0; at < digits.length; at++) {
    if (digits[at] !== COMMA) place = place * 10 + digits[at] - 48;
    else {
      flags[place] = flag;
      place = 0;
    }
  }
}

function wordsOf(bytes: Uint8Array): Int32Array {
  const { buffer, byteOffset, length } = bytes.byteOffset % 4 === 0 ? bytes : new Uint8Array(bytes);
  return new Int32Array(buffer, byteOffset, length / 4);
}

/** Stores blocks in place of any that are there. One with no entries is deleted. It frees their memory. */
export async function storeBlocks({ engine, table }: Workspace, recipe: string, blocks: Block[]): Promise<void> {
  const filled = blocks.filter(({ entries }) => entries.length > 0);
  const emptied = blocks.flatMap(({ runId, from, entries }) => (entries.length > 0 ? [] : int(idOf(runId, from))));
  if (emptied.length > 0)
    await engine.write
      .deleteFrom("intake_digests")
      .where("dataset_id", "=", table.id)
      .where("_id", "in", emptied)
      .execute();
  if (filled.length === 0) return;
  const rows = filled.map(({ runId, from, entries }) => ({
    _id: int(idOf(runId, from)),
    dataset_id: table.id,
    recipe,
    entries: Buffer.from(entries.buffer, entries.byteOffset, entries.byteLength),
  }));
  await engine.write
    .insertInto("intake_digests")
    .values(rows)
    .onConflict((conflict) =>
      conflict.columns(["_id", "dataset_id"]).doUpdateSet({ recipe, entries: sql`excluded.entries` }),
    )
    .execute();
  for (const { entries } of filled) free(entries);
}

export const deleteDigests = (db: Db, datasetId: number, runId: number): Promise<void> =>
  forEachRange(db, "intake_digests", runId, (range) =>
    db.deleteFrom("intake_digests").where("dataset_id", "=", datasetId).where(range).execute(),
  );
