import { parse } from "yaml";
import * as z from "zod";
import type { Format } from "../values/column-conventions.js";
import { TYPES } from "../values/column-types.js";
import { choice, whole } from "./fields.js";
import { noSuchColumn } from "./names.js";
import type { Dataset } from "./settings.js";

const format = z.strictObject({
  dateOrder: choice(["DMY", "MDY", "YMD"]).optional().describe("The order in this column's dates."),
  decimalMark: choice([".", ","]).optional().describe("The decimal mark of this column's numbers."),
  latestYear: whole(1100, 9999).optional().describe("Years of two digits fall in the hundred years that end here."),
  dates: choice(["excel", "unix", "unixMillis"])
    .optional()
    .describe("What a bare number counts: a spreadsheet's days, or seconds or milliseconds since 1970."),
});

/** A flag gives the same YAML as the settings do. */
function fromFlag(value: unknown): unknown {
  try {
    return typeof value === "string" ? parse(value, { schema: "failsafe", logLevel: "error" }) : value;
  } catch {
    return value;
  }
}

export const formatsSchema = z.preprocess(fromFlag, z.record(z.string(), format));

type Formats = Record<string, Format>;

/** The same formats under their columns' exact names. `fail` is told of one that fits no column. */
export function resolveFormats(
  formats: Formats,
  datasets: readonly Dataset[],
  fail: (name: string, text: string) => never,
): Formats {
  const resolved = new Map<string, Format>();
  for (const [name, format] of Object.entries(formats)) {
    const columns = datasets.flatMap(({ columns, positions }) => columns[positions.get(name) ?? -1] ?? []);
    if (columns.length === 0)
      fail(
        name,
        noSuchColumn(
          name,
          datasets.flatMap((dataset) => dataset.columns),
        ),
      );
    for (const key of Object.keys(format)) {
      const [follows, kind] = key === "decimalMark" ? [key, "numbers"] : ["dateOrder", "dates"];
      if (!columns.some(({ type }) => TYPES[type].follows === follows))
        fail(name, `\`${key}\` is for a column of ${kind}, and this one has the type ${columns[0].type}.`);
    }
    for (const column of columns) resolved.set(column.name, { ...resolved.get(column.name), ...format });
  }
  return Object.fromEntries(resolved);
}
