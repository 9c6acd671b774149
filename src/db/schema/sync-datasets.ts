import { type Selectable, sql } from "kysely";
import { SetupError } from "../../messages/errors.js";
import { nameKey } from "../../settings/names.js";
import type { Dataset } from "../../settings/settings.js";
import { marksTable, rowsTable, type Table } from "../dataset-table.js";
import type { Dialect } from "../engine.js";
import type { Db, Tables } from "../tables.js";
import { checkKey, convertColumn, type StoredColumn } from "./refit.js";
import { viewSql } from "./view.js";

/** What a dataset's table holds. Columns that the settings no longer name stay listed, with their data. */
interface StoredDataset {
  columns: StoredColumn[];
  slotsUsed: number;
  key: string[];
  keyedAt: number;
  indexes: string[];
  view: string;
}

type Entry = Selectable<Tables["intake_datasets"]>;

/** Brings the datasets' tables, indexes and views in line with the settings, inside the caller's transaction. */
export async function syncDatasets(db: Db, dialect: Dialect, datasets: readonly Dataset[]): Promise<Table[]> {
  const entries = await db.selectFrom("intake_datasets").selectAll().execute();
  const matches = match(datasets, entries, "dataset");
  // Renamed datasets go first, since a new one may take over their old name.
  const tables = new Map<Dataset, Table>();
  for (const [dataset, entry] of matches) tables.set(dataset, await syncDataset(db, dialect, dataset, entry));
  for (const dataset of datasets.filter((one) => !matches.has(one))) {
    tables.set(dataset, await syncDataset(db, dialect, dataset, await createTable(db, dialect, dataset)));
  }
  return datasets.flatMap((dataset) => tables.get(dataset) ?? []);
}

/** Pairs what the settings name with what is stored: by `renamedFrom`, by name, and last by a name spelled differently. */
function match<Wanted extends { name: string; renamedFrom?: string }, Stored extends { name: string }>(
  wanted: readonly Wanted[],
  stored: readonly Stored[],
  noun: string,
): Map<Wanted, Stored> {
  const has = (list: readonly { name: string }[], name: string | undefined) => list.some((one) => one.name === name);
  const clash = wanted.find(
    ({ name, renamedFrom }) => has(stored, name) && has(stored, renamedFrom) && !has(wanted, renamedFrom),
  );
  if (clash) {
    throw new SetupError(
      `The ${noun} "${clash.name}" cannot take over from "${clash.renamedFrom}", since the database already has both. Nothing was changed. Remove renamedFrom, or choose a name that was never used.`,
    );
  }
  const pairs = new Map<Wanted, Stored>();
  const free = new Set(stored);
  const tests = [
    (one: Wanted, other: Stored) => other.name === one.renamedFrom && !has(stored, one.name),
    (one: Wanted, other: Stored) => other.name === one.name,
    (one: Wanted, other: Stored) => nameKey(other.name) === nameKey(one.name),
  ];
  for (const test of tests) {
    for (const one of wanted) {
      const other = pairs.has(one) ? undefined : [...free].find((candidate) => test(one, candidate));
      if (other && free.delete(other)) pairs.set(one, other);
    }
  }
  return pairs;
}

async function createTable(db: Db, { columnTypes }: Dialect, { name, columns }: Dataset): Promise<Entry> {
  const { id, integer } = columnTypes;
  const slots = columns.map((column, at) => ({ name: column.name, type: column.type, slot: `c${at + 1}` }));
  const stored: StoredDataset = { columns: slots, slotsUsed: slots.length, key: [], keyedAt: 0, indexes: [], view: "" };
  const values = { name, definition: JSON.stringify(stored), revision: 0, populated: 0 };
  const entry = await db.insertInto("intake_datasets").values(values).returningAll().executeTakeFirstOrThrow();
  const [rows, marks] = [rowsTable(entry.id), marksTable(entry.id)];
  const own = ["_provider", "_file", "_line", "_before"].map((column) => `${column} ${integer}`);
  const list = [...own, ...slots.map(({ slot, type }) => `${slot} ${columnTypes[type]}`)];
  await sql.raw(`create table ${rows} (_id ${id}, ${list.join(", ")})`).execute(db);
  await sql.raw(`create table ${marks} (_id ${id}, row_id ${integer} not null)`).execute(db);
  await sql.raw(`create index ${marks}_row on ${marks} (row_id)`).execute(db);
  return entry;
}

async function syncDataset(db: Db, dialect: Dialect, dataset: Dataset, entry: Entry): Promise<Table> {
  const stored = JSON.parse(entry.definition) as StoredDataset;
  const name = rowsTable(entry.id);
  const run = (statement: string) => sql.raw(statement).execute(db);
  const matches = match(dataset.columns, stored.columns, `column of ${dataset.name}`);
  const columns: StoredColumn[] = [];
  for (const column of dataset.columns) {
    const old = matches.get(column);
    const slot = old?.type === column.type ? old.slot : `c${++stored.slotsUsed}`;
    if (slot !== old?.slot) await run(`alter table ${name} add column ${slot} ${dialect.columnTypes[column.type]}`);
    columns.push({ name: column.name, type: column.type, slot });
  }
  const slots = columns.map(({ slot }) => slot);
  const key = dataset.key.map((position) => slots[position]);
  const isRekeyed = key.join() !== stored.key.join();
  const retyped = [...matches].filter(([column, old]) => column.type !== old.type);
  const { sequence } = await db.selectFrom("intake_meta").select("sequence").executeTakeFirstOrThrow();
  const revision = entry.revision + (isRekeyed || retyped.length > 0 ? 1 : 0);
  const table: Table = { id: entry.id, dataset, slots, revision, keyedAt: isRekeyed ? sequence : stored.keyedAt };

  for (const [column, old] of retyped)
    await convertColumn(db, dialect, table, old, columns[dataset.columns.indexOf(column)]);
  if (isRekeyed) {
    await run(`drop index if exists ${name}_key`);
    if (key.length > 0) await checkKey(db, table);
    // Not unique: the old and new versions of a key stand side by side.
    if (key.length > 0) await run(`create index ${name}_key on ${name} (_provider, ${key.join(", ")})`);
  }
  const indexes = slots.filter((_, position) => dataset.columns[position].index);
  for (const slot of stored.indexes) if (!indexes.includes(slot)) await run(`drop index ${name}_${slot}`);
  for (const slot of indexes)
    if (!stored.indexes.includes(slot)) await run(`create index ${name}_${slot} on ${name} (${slot})`);
  const view = viewSql(db, table);
  if (view !== stored.view) {
    if (stored.view) await sql`drop view if exists ${sql.id(entry.name)}`.execute(db);
    await run(view);
  }

  const kept = stored.columns.filter((old) => ![...matches.values()].includes(old));
  const definition = JSON.stringify({
    ...stored,
    columns: [...columns, ...kept],
    key,
    keyedAt: table.keyedAt,
    indexes,
    view,
  });
  await db
    .updateTable("intake_datasets")
    .set({ name: dataset.name, definition, revision })
    .where("id", "=", entry.id)
    .execute();
  return table;
}
