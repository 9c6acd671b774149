import { Semaphore } from "../../concurrency/semaphore.js";
import { untilAborted } from "../../concurrency/until-aborted.js";
import type { Table } from "../../db/dataset-table.js";
import { positionOf } from "../../db/rows/filter.js";
import { countRows } from "../../db/rows/page.js";
import { type Reader, tooLarge } from "../../db/rows/reader.js";
import type { Selection } from "../../db/rows/selection.js";
import { stampOf } from "../../db/rows/state.js";
import type { ColumnType, Profile } from "../../generated/schema.js";
import type { Services } from "../../imports/services.js";
import { type RowQuery, select, tableFor } from "../select.js";
import type { Statistics } from "./column-tally.js";
import { scanColumns } from "./scan.js";

/** What is remembered for one dataset. */
const KEPT_BYTES = 4_000_000;
/** A scan takes up to 50 MB. */
const scans = new Semaphore(2);

export interface ProfileQuery extends Omit<RowQuery, "orderBy"> {
  readonly columns?: readonly string[] | null;
}

/** What is known of one set of rows in one state. */
interface Known {
  rowCount?: number;
  readonly columns: Map<number, Statistics>;
  bytes: number;
  /** Settles when the scan that is under way ends. */
  scanning?: Promise<unknown>;
}

const remembered = new WeakMap<Table, Map<string, Known>>();

/** Each column is worked out once for a state, even for callers who ask at the same time. */
export async function readProfile(services: Services, query: ProfileQuery, reader?: Reader): Promise<Profile> {
  const table = await tableFor(services, query);
  const { dataset } = table;
  const positions = [...new Set(query.columns?.map((name) => positionOf(dataset, name)) ?? dataset.columns.keys())];
  const selection = await select(services, table, query, reader);
  const { engine, providerId, runId, state } = selection;
  const key = JSON.stringify([providerId, runId, query.where ?? [], await stampOf(engine.read, selection, state.seq)]);
  const known = recall(table, key);
  await complete(known, selection, positions, services.spool.folder);
  forgetOldest(table);

  const columns = positions.map((position) => {
    const { name, type } = dataset.columns[position];
    return { name, type: type.toUpperCase() as ColumnType, ...(known.columns.get(position) as Statistics) };
  });
  const bytes = columns.reduce((sum, column) => sum + JSON.stringify(column).length, 0);
  if (bytes > selection.reader.room(false)) throw tooLarge();
  selection.reader.spend(bytes);
  known.rowCount ??= await countRows(selection);
  return { dataset: dataset.name, rowCount: known.rowCount, columns };
}

/** Scans the columns that are not known yet. If another's scan ends because its caller left, this one takes over. */
async function complete(known: Known, selection: Selection, positions: number[], tempDir: string): Promise<void> {
  const signal = selection.reader.signal ?? new AbortController().signal;
  for (;;) {
    const missing = positions.filter((position) => !known.columns.has(position));
    if (missing.length === 0) return;
    const { scanning } = known;
    if (scanning) {
      await untilAborted(signal, () => scanning);
      continue;
    }
    const scan = scans.acquire(signal).then(async (release) => {
      const { rowCount, columns } = await scanColumns(selection, missing, tempDir).finally(release);
      known.rowCount = rowCount;
      for (const [at, column] of columns.entries()) {
        known.columns.set(missing[at], column);
        known.bytes += JSON.stringify(column).length;
      }
    });
    known.scanning = Promise.allSettled([scan]).then(() => {
      known.scanning = undefined;
    });
    await scan;
  }
}

function recall(table: Table, key: string): Known {
  const all = remembered.get(table) ?? new Map<string, Known>();
  remembered.set(table, all);
  const known = all.get(key) ?? { columns: new Map(), bytes: key.length + 500 };
  // A map keeps its order, so what was used last comes last.
  all.delete(key);
  all.set(key, known);
  forgetOldest(table);
  return known;
}

function forgetOldest(table: Table): void {
  const all = remembered.get(table) ?? new Map<string, Known>();
  let bytes = [...all.values()].reduce((sum, known) => sum + known.bytes, 0);
  for (const [key, known] of all) {
    if (bytes <= KEPT_BYTES) return;
    bytes -= known.bytes;
    all.delete(key);
  }
}
