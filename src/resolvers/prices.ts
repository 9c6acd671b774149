import type { GraphQLField } from "graphql";
import { isLookup } from "../db/rows/filter.js";
import { nameKey } from "../settings/names.js";
import type { Dataset } from "../settings/settings.js";
import type { DatasetNames } from "./typed-names.js";

/** A field that asks the database costs this much besides what it returns. */
const QUERY_PRICE = 100;
/** A look at every row. The default `queryCost` allows 39 of them. */
const SCAN_PRICE = 25_000;
/** A profile costs a scan for each column, up to this many, since one scan reads them all. */
const PROFILE_SCANS = 4;

/** Arguments are priced before they are checked, so they may have any shape. */
type Unchecked = Readonly<Record<string, unknown>>;

const listOf = (value: unknown): Unchecked[] => [value].flat().filter(Boolean) as Unchecked[];

/** What a field costs each time that it runs, besides the fields that it returns. */
export function priceOf(field: GraphQLField<unknown, unknown>, args: Unchecked, datasets: readonly Dataset[]): number {
  const takes = (name: string) => field.args.some((arg) => arg.name === name);
  if (!takes("where") || field.name === "exportUrl") return field.args.length > 0 ? QUERY_PRICE : 1;
  const names = field.extensions.names as DatasetNames | undefined;
  if (names ? looksUpTyped(names, args) : looksUp(datasets, args)) return QUERY_PRICE;
  if (takes("columns"))
    return SCAN_PRICE * Math.min(PROFILE_SCANS, args.columns ? listOf(args.columns).length || 1 : PROFILE_SCANS);
  const isPlainList =
    takes("after") && listOf(args.orderBy).length === 0 && listOf(args.where).flatMap(Object.keys).length === 0;
  return isPlainList ? QUERY_PRICE : SCAN_PRICE;
}

/** Whether a condition names values of a key or of a column with an index, in each dataset that may be meant. */
function looksUp(datasets: readonly Dataset[], { dataset: name, where }: Unchecked): boolean {
  const tests = listOf(where).filter(({ op }) => op === "EQ" || op === "IN");
  const meant = datasets.filter((dataset) =>
    name
      ? nameKey(dataset.name) === nameKey(String(name))
      : tests.some(({ column }) => dataset.positions.get(String(column)) !== undefined),
  );
  const serves = (dataset: Dataset) =>
    tests.some(({ column }) => isLookup(dataset, { position: dataset.positions.get(String(column)), isExact: true }));
  return meant.length > 0 && meant.every(serves);
}

function looksUpTyped({ dataset, columnFields }: DatasetNames, { where }: Unchecked): boolean {
  const [tests = {}] = listOf(where);
  return columnFields.some((name, position) =>
    listOf(tests[name]).some((test) => isLookup(dataset, { position, isExact: (test.eq ?? test.in ?? null) !== null })),
  );
}
