import { type Selectable, sql } from "kysely";
import { SetupError } from "../../messages/errors.js";
import { nameKey } from "../../settings/names.js";
import type { Dataset } from "../../settings/settings.js";
import { rowsTable, type Table } from "../dataset-table.js";
import type { Dialect } from "../engine.js";
import type { Db, Tables } from "../tables.js";
import {
  columnIndexSql,
  keyIndexSql,
  refuseLongKey,
  type StoredColumn,
  type StoredDataset,
  tablesSql,
} from "./dataset-sql.js";
import { checkKey, convertColumn } from "./refit.js";
import { viewBody, viewOf } from "./view.js";

/** `_id`, `_provider`, `_file`, `_line` and `_before`. */
const OWN_COLUMNS = 5;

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

async function createTable(db: Db, dialect: Dialect, { name, columns }: Dataset): Promise<Entry> {
  const slots = columns.map((column, at) => ({ name: column.name, type: column.type, slot: `c${at + 1}` }));
  const stored: StoredDataset = { columns: slots, slotsUsed: slots.length, key: [], keyedAt: 0, indexes: [], view: "" };
  const values = { name, definition: JSON.stringify(stored), revision: 0, populated: 0 };
  const entry = await db.insertInto("intake_datasets").values(values).returningAll().executeTakeFirstOrThrow();
  for (const statement of tablesSql(dialect, entry.id, slots)) await sql.raw(statement).execute(db);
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
    if (slot !== old?.slot && stored.slotsUsed > dialect.mostColumns.table - OWN_COLUMNS) {
      throw new SetupError(
        `The column "${column.name}" does not fit in ${dataset.name}. A table of this database takes ${dialect.mostColumns.table} columns, and those that were removed or changed their type still count. Nothing was changed. Put the new columns in a new dataset.`,
      );
    }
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
  const keyIndex = key.length > 0 ? keyIndexSql(entry.id, key) : undefined;
  if (isRekeyed || keyIndex !== stored.keyIndex) {
    refuseLongKey(dialect, dataset.name, key);
    await run(`drop index if exists ${name}_key`);
    if (keyIndex && isRekeyed) await checkKey(db, table);
    if (keyIndex) await run(keyIndex);
  }
  const indexes = slots.filter((_, position) => dataset.columns[position].index);
  for (const slot of stored.indexes) if (!indexes.includes(slot)) await run(`drop index ${name}_${slot}`);
  for (const slot of indexes) if (!stored.indexes.includes(slot)) await run(columnIndexSql(entry.id, slot));
  const wanted = viewOf(table, stored.columns);
  const view = sql`create view ${viewBody(wanted)}`.compile(db).sql;
  if (!stored.view) await run(view);
  else if (view !== stored.view) await dialect.replaceView(db, entry.name, wanted);

  const kept = stored.columns.filter((old) => ![...matches.values()].includes(old));
  const definition = JSON.stringify({
    ...stored,
    columns: [...columns, ...kept],
    key,
    keyedAt: table.keyedAt,
    keyIndex,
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
