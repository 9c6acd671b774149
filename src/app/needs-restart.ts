import { isDeepStrictEqual } from "node:util";
import { nameKey } from "../settings/names.js";
import type { Dataset, Settings } from "../settings/settings.js";

/** What a process takes from its settings once, when it opens its database, its folders and its port. */
const READ_ONCE: Record<string, (settings: Settings) => unknown> = {
  database: ({ database }) => database,
  readDatabase: ({ readDatabase }) => readDatabase,
  host: ({ host }) => host,
  port: ({ port }) => port,
  pool: ({ pool }) => pool,
  "jobs.spoolDir": ({ jobs }) => jobs.spoolDir,
  "jobs.leaseSeconds": ({ jobs }) => jobs.leaseSeconds,
};

/** A sentence for each change that a running process cannot take. */
export function changesThatNeedRestart(before: Settings, after: Settings): string[] {
  const keys = Object.entries(READ_ONCE).filter(([, read]) => !isDeepStrictEqual(read(before), read(after)));
  const changes = [
    ...keys.map(([key]) => `\`${key}\``),
    ...after.datasets.flatMap((dataset) => reshaped(earlier(dataset, before.datasets), dataset)),
  ];
  return changes.map((what) => `A change of ${what} needs a restart.`);
}

type Named = { readonly name: string; readonly renamedFrom?: string };

function earlier<One extends Named>({ name, renamedFrom }: Named, all: readonly One[]): One | undefined {
  const find = (wanted?: string) => all.find((one) => wanted !== undefined && nameKey(one.name) === nameKey(wanted));
  return find(name) ?? find(renamedFrom);
}

/** Imports that are running could no longer land after these, since their rows would not fit. */
function reshaped(old: Dataset | undefined, { name, columns, key, parent }: Dataset): string[] {
  if (!old) return [];
  const oldColumns = columns.map((column) => earlier(column, old.columns));
  const retyped = columns.filter(({ type }, at) => (oldColumns[at]?.type ?? type) !== type);
  const isRekeyed =
    key.length !== old.key.length || key.some((at, part) => oldColumns[at] !== old.columns[old.key[part]]);
  const hasMoved = parent && old.parent ? !earlier(parent, [old.parent]) : parent !== old.parent;
  return [
    ...retyped.map((column) => `the type of ${column.name} in ${name}`),
    ...(isRekeyed ? [`the key of ${name}`] : []),
    ...(hasMoved ? [`the parent of ${name}`] : []),
  ];
}
