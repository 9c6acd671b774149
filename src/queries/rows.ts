import { findImportsByRun } from "../db/imports/records.js";
import { countRows, readPage } from "../db/rows/page.js";
import type { Reader } from "../db/rows/reader.js";
import type { StoredRow } from "../db/rows/selection.js";
import type { Services } from "../imports/services.js";
import { type Import, toImport } from "../reports/report.js";
import type { Dataset } from "../settings/settings.js";
import type { Integer } from "../values/value.js";
import { type Connection, once, type PageArgs, Paging } from "./paging.js";
import { type RowQuery, select, tableFor } from "./select.js";

/** The state and provider in which a row was found, and in which its children and parent are looked for. */
export interface Reading {
  readonly state: { readonly seq: number };
  readonly providerId?: number;
}

/** A row, with its dataset and the reading that found it. */
export interface FoundRow extends StoredRow {
  readonly dataset: Dataset;
  readonly reading?: Reading;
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
        (row) => ({ ...row, dataset, reading: selection }),
        hasMore,
      );
    }),
  };
}

/** The import of each run, in one query. */
export async function importsOfRuns({ store }: Services, runs: readonly number[]): Promise<Import[]> {
  if (runs.length === 0) return [];
  const records = await findImportsByRun(store.engine.read, [...new Set(runs)]);
  const found = new Map(records.map((record) => [record.run_id, toImport(record)]));
  return runs.map((run) => found.get(run) as Import);
}
