import { populatedRuns } from "../db/imports/ledger.js";
import { loadAll } from "../db/rows/load-rows.js";
import type { Reader } from "../db/rows/reader.js";
import { findUnder, type KeySearch } from "../db/rows/related.js";
import { confirmRead, readState } from "../db/rows/state.js";
import type { Services } from "../imports/services.js";
import { RequestError } from "../messages/errors.js";
import type { Dataset } from "../settings/settings.js";
import type { Value } from "../values/value.js";
import type { FoundRow, Reading } from "./rows.js";

// The children and parents of rows that one reading found, in that reading's state, with a few queries for each provider.

const MOST_CHILDREN = 50_000;

/** A provider's row has that provider's children. A reference row has those of every provider that the reading covers. */
export async function readChildren(
  { store }: Services,
  dataset: Dataset,
  parents: readonly FoundRow[],
  reader: Reader,
): Promise<FoundRow[][]> {
  const [{ dataset: parentDataset, reading }] = parents;
  const populated = await populatedRuns(store.engine.read, store.tableOf(parentDataset));
  const ownerOf = ({ runId, providerId }: FoundRow) => (populated.has(runId) ? reading?.providerId : providerId);
  const children = new Map<FoundRow, FoundRow[]>();
  let room = MOST_CHILDREN;
  for (const [providerId, members] of groupBy(parents, ownerOf)) {
    const keys = members.map(({ values }) => parentDataset.key.map((position) => values[position]));
    const found = await rowsUnder(reader, { table: store.tableOf(dataset), providerId }, reading, keys, room);
    for (const [at, parent] of members.entries()) children.set(parent, found[at]);
    room -= new Set(found.flat()).size;
  }
  return parents.map((parent) => children.get(parent) ?? []);
}

/** A row's parent is its own provider's, or else a reference row, which only some callers may read. */
export async function readParents(
  { store }: Services,
  children: readonly FoundRow[],
  mayReadReference: boolean,
  reader: Reader,
): Promise<(FoundRow | null)[]> {
  const [{ dataset, reading }] = children;
  const table = store.tableOf(dataset.parent as Dataset);
  const keyPositions = dataset.key.slice(0, table.dataset.key.length);
  const parents = new Map<FoundRow, FoundRow | undefined>();
  async function seek(members: readonly FoundRow[], search: KeySearch): Promise<void> {
    const keys = members.map(({ values }) => keyPositions.map((position) => values[position]));
    const found = await rowsUnder(reader, search, reading, keys, members.length);
    for (const [at, child] of members.entries()) parents.set(child, found[at][0]);
  }
  for (const [providerId, members] of groupBy(children, (child) => child.providerId))
    await seek(members, { table, providerId });
  const orphans = children.filter((child) => !parents.get(child));
  if (mayReadReference && orphans.length > 0) await seek(orphans, { table, isReference: true });
  return children.map((child) => parents.get(child) ?? null);
}

/** For each key, the live rows whose own keys begin with it. A key that comes twice is looked up once. */
async function rowsUnder(
  reader: Reader,
  search: KeySearch,
  reading: Reading | undefined,
  keys: readonly Value[][],
  most: number,
): Promise<FoundRow[][]> {
  const { read } = reader.engine;
  const { table } = search;
  const { dataset } = table;
  // Rows that were stored before the dataset had its key may lack one.
  const distinct = groupBy(
    keys.filter((key) => !key.includes(null)),
    (key) => key.join("\0"),
  );
  const state = await readState(read, search, { seq: reading?.state.seq });
  const found = await findUnder(
    reader,
    search,
    state,
    Array.from(distinct.values(), ([key]) => key),
    most + 1,
  );
  if (found.length > most) {
    throw new RequestError(
      "LIMIT_EXCEEDED",
      `This page has over ${MOST_CHILDREN} rows of ${dataset.name} under it. Ask for fewer parents, or page through ${dataset.name} itself.`,
    );
  }
  const ids = found.map(({ id }) => id);
  const rows = await loadAll(reader, table, ids, () => confirmRead(read, search, state));
  const names = [...distinct.keys()];
  const byKey = groupBy(
    rows.map((row): FoundRow => ({ ...row, dataset, reading })),
    (_, at) => names[found[at].index],
  );
  return keys.map((key) => byKey.get(key.join("\0")) ?? []);
}

function groupBy<Item, Key>(items: readonly Item[], keyOf: (item: Item, at: number) => Key): Map<Key, Item[]> {
  const groups = new Map<Key, Item[]>();
  for (const [at, item] of items.entries()) {
    const key = keyOf(item, at);
    const group = groups.get(key) ?? [];
    groups.set(key, group);
    group.push(item);
  }
  return groups;
}
