import { type Table, UNCHANGED } from "../db/dataset-table.js";
import { operand } from "../db/rows/filter.js";
import { loadAll } from "../db/rows/load-rows.js";
import { findIds } from "../db/rows/page.js";
import { findLifetimes, type Landing, type Lifetime } from "../db/rows/related.js";
import { confirmRead } from "../db/rows/state.js";
import type { ChangeKind } from "../generated/schema.js";
import type { Services } from "../imports/services.js";
import { badInput, RequestError } from "../messages/errors.js";
import type { Integer } from "../values/value.js";
import { pageSizeOf } from "./paging.js";
import type { FoundRow } from "./rows.js";
import { newReader, type RowQuery, select, tableFor } from "./select.js";

/** `schema.graphql` describes each of these under `rowByKey` and `keyHistory`. */
export interface KeyQuery extends Pick<RowQuery, "provider" | "dataset" | "asOf"> {
  readonly key: readonly unknown[];
  readonly first?: number | null;
}

/** What the import with this run did to a key. */
export interface FoundVersion {
  readonly runId: number;
  readonly kind?: ChangeKind;
  readonly row?: FoundRow;
}

function keyColumns({ dataset }: Table, key: readonly unknown[]) {
  const columns = dataset.key.map((position) => dataset.columns[position]);
  if (columns.length === 0) throw badInput(`The dataset ${dataset.name} has no key. Filter its rows instead.`);
  if (key.length === columns.length) return columns;
  throw badInput(`The key of ${dataset.name} is ${columns.map(({ name }) => name).join(", ")}. Give a value for each.`);
}

export async function readRowByKey(
  services: Services,
  { key, provider, dataset, asOf }: KeyQuery,
  reader = newReader(services),
): Promise<FoundRow | null> {
  const table = await tableFor(services, { provider, dataset });
  const where = keyColumns(table, key).map(({ name }, at) => ({ column: name, op: "EQ" as const, value: key[at] }));
  const selection = await select(services, table, { provider, asOf, where }, reader);
  const ids = await findIds(selection, 2);
  if (ids.length > 1)
    throw badInput(`Several providers have this key in ${table.dataset.name}. Say which \`provider\`.`);
  const [row] = await loadAll(reader, table, ids, () => confirmRead(reader.engine.read, selection, selection.state));
  return row ? { ...row, dataset: table.dataset, reading: selection } : null;
}

/** The newest come first. Their rows have the children and parents that are live now. */
export async function readKeyHistory(
  services: Services,
  { key, provider, dataset, first }: KeyQuery,
  reader = newReader(services),
): Promise<FoundVersion[]> {
  const table = await tableFor(services, { provider, dataset });
  const values = keyColumns(table, key).map((column, at) => operand(column, key[at]));
  const most = pageSizeOf(services, first);
  const selection = await select(services, table, { provider }, reader);
  const find = async () => versionsOf(await findLifetimes(reader, selection, selection.state.seq, values));
  const versions = (await find()).slice(0, most);
  const ids = versions.flatMap(({ id }) => id ?? []);
  const rows = await loadAll(reader, table, ids, async () => {
    const kept = new Set((await find()).map(({ id }) => id));
    if (!ids.every((id) => kept.has(id)))
      throw new RequestError("STATE_GONE", "The oldest versions were pruned while they were read. Ask again.");
  });
  const byId = new Map<Integer | undefined, FoundRow>(
    rows.map((row) => [row.id, { ...row, dataset: table.dataset, reading: selection }]),
  );
  return versions.map(({ runId, kind, id }) => ({ runId, kind, row: byId.get(id) }));
}

function versionsOf(lifetimes: readonly Lifetime[]): (Landing & { kind?: ChangeKind; id?: Integer })[] {
  const [starts, ends] = [
    new Set(lifetimes.map(({ from }) => from.seq)),
    new Set(lifetimes.map(({ until }) => until?.seq)),
  ];
  return lifetimes
    .flatMap(({ id, before, from, until }) => {
      const kind: ChangeKind | undefined = before === UNCHANGED ? undefined : before === null ? "ADDED" : "CHANGED";
      // A REPLACE stores a row anew even if nothing in it has changed, which makes no version.
      const stored = kind === undefined && ends.has(from.seq) ? [] : [{ ...from, kind, id }];
      return until && !starts.has(until.seq) ? [...stored, { ...until, kind: "REMOVED" as const }] : stored;
    })
    .sort((a, b) => b.seq - a.seq);
}
