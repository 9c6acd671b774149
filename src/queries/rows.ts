import { populatedRuns } from "../db/imports/ledger.js";
import { findImportsByRun } from "../db/imports/records.js";
import { findChildren } from "../db/rows/by-key.js";
import { countRows, readPage } from "../db/rows/page.js";
import type { Reader } from "../db/rows/reader.js";
import type { Selection, StoredRow } from "../db/rows/selection.js";
import { readState } from "../db/rows/state.js";
import type { Services } from "../imports/services.js";
import { RequestError } from "../messages/errors.js";
import { type Import, toImport } from "../reports/report.js";
import type { Dataset } from "../settings/settings.js";
import type { Integer } from "../values/value.js";
import { type Connection, once, type PageArgs, Paging } from "./paging.js";
import { type RowQuery, select, tableFor } from "./select.js";

/** A row, with its dataset and the reading that found it. */
export interface FoundRow extends StoredRow {
  readonly dataset: Dataset;
  readonly selection?: Selection;
  /** Its provider's name, if that was purged and nothing else is left of the row. */
  readonly purgedFrom?: string;
}

export interface RowConnection extends Connection<FoundRow> {
  readonly columns: string[];
}

export async function readRows(
  services: Services,
  query: RowQuery & PageArgs,
  reader?: Reader,
): Promise<RowConnection> {
  const table = await tableFor(services, query);
  const { dataset } = table;
  const order = (query.orderBy ?? []).map(({ column, direction }) => [
    table.slots[dataset.positions.get(column) ?? -1],
    direction === "DESC",
  ]);
  const paging = new Paging(services, `rows ${table.id} ${order}`, query);
  const [seq, began, id, ...values] = paging.after ?? [];
  const selection = await select(
    services,
    table,
    query,
    reader,
    paging.after && { seq: Number(seq), began: Number(began) },
  );
  const { state } = selection;
  return {
    columns: dataset.columns.map(({ name }) => name),
    count: once(() => countRows(selection)),
    page: once(async () => {
      const { rows, hasMore } = await readPage(selection, paging.size, paging.after && { id: id as Integer, values });
      return paging.pageOf(
        rows,
        (row) => [state.seq, state.began, row.id, ...selection.order.map(({ position }) => row.values[position])],
        (row) => ({ ...row, dataset, selection }),
        hasMore,
      );
    }),
  };
}

/** The import of each run, in one query. */
export async function importsOfRuns({ store }: Services, runs: readonly number[]): Promise<Import[]> {
  const records = await findImportsByRun(store.engine.read, [...new Set(runs)]);
  const found = new Map(records.map((record) => [record.run_id, toImport(record)]));
  return runs.map((run) => found.get(run) as Import);
}

const MOST_CHILDREN = 50_000;

/**
 * The children of rows that one reading found, in that reading's state. A provider's row has that provider's children.
 * A reference row has those of every provider that the reading covers.
 */
export async function readChildren(
  services: Services,
  dataset: Dataset,
  parents: readonly FoundRow[],
): Promise<FoundRow[][]> {
  const { engine } = services.store;
  const table = services.store.tableOf(dataset);
  const [{ dataset: parentDataset, selection: reading }] = parents;
  const populated = await populatedRuns(engine.read, services.store.tableOf(parentDataset));
  const groups = new Map<number | undefined, number[]>();
  for (const [at, { runId, providerId }] of parents.entries()) {
    const owner = populated.has(runId) ? reading?.providerId : providerId;
    groups
      .set(owner, groups.get(owner) ?? [])
      .get(owner)
      ?.push(at);
  }
  const children = parents.map((): FoundRow[] => []);
  let room = MOST_CHILDREN;
  for (const [providerId, members] of groups) {
    const scope = { table, providerId };
    const state = await readState(engine.read, scope, { seq: reading?.state.seq });
    const keys = members.map((at) => parentDataset.key.map((position) => parents[at].values[position]));
    const found = await findChildren(engine, { ...scope, state }, keys, room + 1);
    room -= found.length;
    if (room < 0) {
      throw new RequestError(
        "LIMIT_EXCEEDED",
        `This page has over ${MOST_CHILDREN} rows of ${dataset.name} under it. Ask for fewer parents, or page through ${dataset.name} itself.`,
      );
    }
    for (const { index, row } of found) children[members[index]].push({ ...row, dataset, selection: reading });
  }
  return children;
}
