import type { Table } from "../db/dataset-table.js";
import { findProviderId } from "../db/imports/providers.js";
import { findImport, type ImportRecord } from "../db/imports/records.js";
import { filters, sortKeys } from "../db/rows/filter.js";
import { Reader } from "../db/rows/reader.js";
import type { Selection } from "../db/rows/selection.js";
import { type Pin, readState } from "../db/rows/state.js";
import type { Condition, Order } from "../generated/schema.js";
import type { Services } from "../imports/services.js";
import { badInput, RequestError } from "../messages/errors.js";
import { quoted } from "../messages/message.js";
import { toImport } from "../reports/report.js";
import { nameKey, suggestion } from "../settings/names.js";
import { datasetsKnownTo, datasetsOf, layoutSource, providerKey } from "../settings/settings.js";

/** Which rows to read. `schema.graphql` describes each of these under `rows`. */
export interface RowQuery {
  readonly provider?: string | null;
  readonly dataset?: string | null;
  readonly importId?: string | null;
  readonly asOf?: string | null;
  readonly where?: readonly Condition[] | null;
  readonly orderBy?: readonly Order[] | null;
}

/** A share of the database for one request, whose work stops when the signal fires. */
export const newReader = ({ store, settings }: Services, signal?: AbortSignal): Reader =>
  new Reader(store.engine, settings.pool, signal);

export async function findRecord({ store }: Services, id: string): Promise<ImportRecord | undefined> {
  return /^\d{1,15}$/.test(id) ? findImport(store.engine.read, Number(id)) : undefined;
}

export const noSuchImport = (id: string): RequestError =>
  new RequestError("NOT_FOUND", `There is no import ${quoted(id)}.`);

export async function requireRecord(services: Services, id: string): Promise<ImportRecord> {
  const record = await findRecord(services, id);
  if (!record) throw noSuchImport(id);
  return record;
}

/** The id to filter by: undefined for all providers, and one that nothing has for a provider that never sent a file. */
export async function providerFilter({ store }: Services, provider?: string | null): Promise<number | undefined> {
  if (provider === undefined || provider === null) return undefined;
  return (await findProviderId(store.engine.read, providerKey(provider))) ?? 0;
}

export function tableNamed({ store }: Services, name: string): Table {
  const table = store.tables.find(({ dataset }) => nameKey(dataset.name) === nameKey(name));
  if (table) return table;
  throw badInput(
    `There is no dataset ${quoted(name)}. ${suggestion(
      name,
      store.tables.map(({ dataset }) => dataset.name),
    )}`,
  );
}

/** The dataset that a query names, or the only one that it can mean. */
export async function tableFor(services: Services, { dataset, provider, importId }: RowQuery): Promise<Table> {
  const { store, settings } = services;
  if (dataset) return tableNamed(services, dataset);
  if (store.tables.length === 1) return store.tables[0];
  const layout = provider ? layoutSource(settings, providerKey(provider)) : undefined;
  const names = importId
    ? toImport(await requireRecord(services, importId)).datasets
    : layout && datasetsOf(layout).map(({ name }) => name);
  if (names?.length === 1) return tableNamed(services, names[0]);
  // A provider's token must not learn of other datasets.
  const known = provider ? datasetsKnownTo(settings, provider) : settings.datasets;
  throw badInput(`Say which dataset: ${(names ?? known.map(({ name }) => name)).join(", ")}.`);
}

async function stateAfter(services: Services, id: string): Promise<number> {
  const { status, published_seq } = await requireRecord(services, id);
  if (status === "REVERTED")
    throw new RequestError("STATE_GONE", `Import ${id} was reverted, so there is no state after it to read.`);
  if (published_seq === null) throw badInput(`Import ${id} has not landed, so there is no state after it to read.`);
  return published_seq;
}

/** Checks a query and pins the state that it reads: a cursor's, that after `asOf`, or the current one. */
export async function select(
  services: Services,
  table: Table,
  query: RowQuery,
  reader = newReader(services),
  pin?: Pin,
): Promise<Selection> {
  const { engine } = services.store;
  const checked = {
    filters: filters(engine.dialect, table, query.where ?? []),
    order: sortKeys(engine.dialect, table, query.orderBy ?? []),
  };
  const runId = query.importId ? ((await requireRecord(services, query.importId)).run_id ?? 0) : undefined;
  const scope = { table, runId, providerId: await providerFilter(services, query.provider) };
  const state = await readState(
    engine.read,
    scope,
    pin ?? { seq: query.asOf ? await stateAfter(services, query.asOf) : undefined },
  );
  return { ...scope, ...checked, engine, reader, state };
}
