import { type Command, InvalidArgumentError } from "commander";
import type { GroupSort, Measure } from "../../generated/schema.js";
import { commaList, examples, jsonFlag, wholeNumber } from "../flags/common.js";
import { addRowFlags, type RowFlags, readOrder } from "../flags/rows.js";
import { cellText, print, printJson, table, warn } from "../output/print.js";
import { addPlaceFlags, atPlace, type PlaceFlags } from "../place/place.js";

interface Flags extends PlaceFlags, RowFlags {
  readonly groupBy?: string[];
  readonly measures?: Measure[];
  readonly orderBy?: GroupSort[];
  readonly limit?: number;
  readonly json?: boolean;
}

function measureIn(text: string): Measure | undefined {
  const [, fn, column] = /^(sum|avg|min|max|count_distinct|count)(?::(.+))?$/is.exec(text) ?? [];
  return fn ? { fn: fn.toUpperCase() as Measure["fn"], column } : undefined;
}

const readMeasures = (text: string): Measure[] =>
  commaList(text).map((item) => {
    const measure = measureIn(item);
    if (measure) return measure;
    throw new InvalidArgumentError("Write sum, avg, min, max, count or count_distinct, a colon, and a column.");
  });

const readSorts = (text: string): GroupSort[] =>
  readOrder(text).map((sort) => ({ ...sort, ...measureIn(sort.column) }));

export function define(command: Command): void {
  addRowFlags(command)
    .option("--group-by <list>", "Columns or _provider. A date may end in :day, :month or :year.", commaList)
    .option("--measures <list>", "Such as avg:Price,max:Year. Also sum, min, count and count_distinct.", readMeasures)
    .option("--order-by <list>", "Groupings, measures or count, each with :desc if need be.", readSorts)
    .option("--limit <count>", "The most groups to print. 1,000 by default.", wholeNumber(1))
    .addOption(jsonFlag());
  addPlaceFlags(command)
    .addHelpText(
      "after",
      examples(
        "csv-intake aggregate --group-by Make --measures avg:Price",
        "csv-intake aggregate --group-by 'Create Date:month' --order-by count:desc --limit 3",
      ),
    )
    .action((flags: Flags) => printGroups(flags));
}

function printGroups(flags: Flags): Promise<void> {
  const { provider, dataset, import: importId, asOf, where, groupBy = [], measures = [], orderBy, limit } = flags;
  const query = { provider, dataset, importId, asOf, where, groupBy, measures, orderBy, first: limit };
  return atPlace(flags, async (reads) => {
    const found = await reads.aggregate(query);
    if (flags.json) return printJson(found);
    const labels = measures.map(({ fn, column }) => [fn.toLowerCase(), column ?? []].flat().join(":"));
    const lines = found.groups.map(({ key, count, values }) => [...key, count, ...values].map(cellText));
    print(table([[...groupBy, "count", ...labels], ...lines]));
    if (found.truncated) warn(`There are more groups than these ${lines.length}.`);
  });
}
