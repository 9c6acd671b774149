import { type CsvRecord, commonWidth, isEmpty } from "../../formats/record.js";
import type { RecordFile } from "../../formats/record-file.js";
import type { ImportOptions } from "../../settings/import-options.js";
import { findHeader, type Header } from "../header.js";
import type { Expected } from "../layout.js";
import { type Location, locateTable, withoutAsides } from "./locate-table.js";
import { widen } from "./mend-header.js";
import { distinctNames } from "./names.js";
import { findUnitLines } from "./unit-lines.js";

/** How a file's table starts. */
export interface Table {
  readonly header: Header | undefined;
  /** The lines under the header that hold units or further names. */
  readonly unitLines: readonly number[];
  /** The line of its first record. */
  readonly firstLine: number;
  /** Its first records. */
  readonly body: readonly CsvRecord[];
}

/** The one judgement of preamble and header, for `init` and for every import. `location` is what the cells alone say. */
export function findTable(
  { sample, corrections }: Pick<RecordFile, "sample" | "corrections">,
  expected: Expected,
  options: ImportOptions,
): Table & { location(): Location } {
  let located: Location | undefined;
  const location = () => {
    located ??= locateTable(sample);
    return located;
  };
  const { provider, isReference } = expected.layout;
  const given = corrections ? { header: sample[0]?.line === 1, headerLine: 1 } : options;
  let header = findHeader(sample, expected, given, location);
  const from = header?.line ?? 0;
  let body = sample.filter(({ line }) => line > from);
  let units: CsvRecord[] = [];
  if (!corrections && !provider.mixed && !isReference && body.length > 0) {
    // A file of keys to delete may have records of any width.
    if (!header && options.mode !== "DELETE") body = body.slice(body.indexOf(location().first));
    const kept = withoutAsides(body, commonWidth(withoutAsides(body, header?.names.length ?? expected.width ?? 1)));
    if (kept.length > 0 || header) body = kept;
    const byName = header?.known && !options.columns;
    if (header && byName && !header.mend) header = widen(header, body, expected, options);
    if (header) {
      const own = { ...header, isUnderNames: isUnderNames(header, sample) };
      units = findUnitLines(own, body, byName ? namesIn(header, expected) : expected.names, expected, options);
    }
    body = body.filter((record) => !units.includes(record));
  }
  const firstLine = body[0]?.line ?? (sample[sample.length - 1]?.line ?? 0) + 1;
  return { header, unitLines: units.map(({ line }) => line), firstLine, body, location };
}

/** As pandas writes them: each line of names has all its cells, but for the corner. */
function isUnderNames({ line, names }: Header, sample: readonly CsvRecord[]): boolean {
  const above = sample.find((record) => record.line === line - 1)?.cells ?? [];
  return above.length === names.length && above.every((cell, at) => isEmpty(cell) === (at === 0));
}

/** An empty or repeated name stands for the column that `init` would have made of it, if the layout has one. */
export function namesIn({ names }: Header, expected: Expected): string[] {
  const madeUp = distinctNames(names);
  return names.map((name, at) => (expected.knownNames([madeUp[at]]) > 0 ? madeUp[at] : name));
}
