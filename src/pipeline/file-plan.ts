import type { CsvFile } from "../formats/csv/open-csv.js";
import { commonWidth, isEmpty, isUnreadable } from "../formats/record.js";
import type { ImportMode } from "../generated/schema.js";
import { ImportFailure } from "../messages/errors.js";
import { counted, listed, type Message, message, quoted } from "../messages/message.js";
import type { ImportOptions } from "../settings/import-options.js";
import { closest, nameKey, nearMiss } from "../settings/names.js";
import type { Column } from "../settings/settings.js";
import { findHeader, type Header, mayBeHeader } from "./header.js";
import { type Expected, expressionsOf } from "./layout.js";

/** How one file's cells reach the columns. */
export interface FilePlan {
  readonly header: Header | undefined;
  /** The name of each cell: the header's if that is known, and else the layout's. */
  readonly names: readonly string[];
  /** A record of these names is a header, wherever it stands. */
  readonly headerNames: readonly string[];
  /** The cells that a record should have. Undefined if each record type has its own width. */
  readonly width: number | undefined;
  /** Up to here, surplus cells that are empty are only the header's trailing delimiters. */
  readonly paddedWidth: number;
  /** For each column of an ordinary provider's dataset, the position of its cell, or -1. */
  readonly positions: readonly number[];
  readonly dropped: readonly string[];
}

/** Matches the start of a file with its layout. `say` takes what there is to tell of the file as a whole. */
export function planFile(
  file: CsvFile,
  expected: Expected,
  options: ImportOptions,
  mode: ImportMode,
  say: (message: Message) => void,
): FilePlan {
  const { provider, types, transform, schemaless } = expected.layout;
  const { corrections, sample } = file;
  const header = findHeader(sample, expected, corrections ? { header: sample[0]?.line === 1, headerLine: 1 } : options);
  const byName = header?.known === true && (!options.columns || corrections !== undefined);
  const body = header ? sample.filter(({ line }) => line > header.line) : sample;
  const paddedWidth = header?.names.length ?? commonWidth(body, expected.width);
  const width = header ? namedWidth(header, file) : paddedWidth;
  const [type] = types;
  const keyNames = expected.names.filter((name) => type.dataset.key.includes(type.dataset.positions.get(name) ?? -1));
  const isPartial = mode === "UPSERT" || mode === "DELETE";
  const onlyKey = isPartial && !provider.mixed && width === keyNames.length;
  const names = byName ? header.names.slice(0, width) : onlyKey ? keyNames : expected.names;

  if (header && byName && header.names.some(isUnreadable)) {
    const text =
      "The header holds a NUL, or bytes that are not in the file's encoding. Save the file as UTF-8, or set the option encoding.";
    throw new ImportFailure("BAD_VALUE", text, { line: header.line });
  }
  if (header && !header.known) {
    const text = `This was taken for a header and skipped: ${listed(header.names)}. Its names are not known, so cells go by position. If it is a record, set the option header to false.`;
    const isMeant = (options.header || options.headerLine || options.columns) && !expected.fit(header.names);
    say(message(isMeant ? "INFO" : "WARNING", "UNKNOWN_HEADER", text, { line: header.line }));
  }
  if (!header && options.header === undefined && !provider.mixed && mayBeHeader(sample)) {
    const text = "This was read as a record, but looks like a header. Set the option header to say which it is.";
    say(message("WARNING", "POSSIBLE_HEADER", text, { line: sample[0].line }));
  }
  const headerNames = header?.names ?? (names.length > 1 && options.header !== false ? names : []);
  const plan = {
    header,
    names,
    headerNames,
    width: provider.mixed ? undefined : width,
    paddedWidth,
    positions: [],
    dropped: [],
  };
  if (provider.mixed || sample.length === 0) return plan;
  if (!byName && !onlyKey) checkWidth(width, expected, options, say);
  if (transform || schemaless) {
    if (byName) refuseRepeats(names, (name) => name || undefined, header.line);
    return plan;
  }

  const { dataset } = type;
  if (byName) refuseRepeats(names, (name) => dataset.columns[dataset.positions.get(name) ?? -1]?.name, header.line);
  const targets = Array.from({ length: width }, (_, at) => dataset.positions.get(names[at] ?? "") ?? -1);
  const positions = dataset.columns.map((_, position) => targets.indexOf(position));
  const read = expressionsOf(type);
  const readNames = new Set(read.flatMap((expression) => expression.names).map(nameKey));
  const isRead = (at: number) =>
    readNames.has(nameKey(names[at] ?? "")) || read.some(({ text }) => text.includes(`csv[${at}]`));
  const dropped = targets.flatMap((target, at) => (target >= 0 || isRead(at) ? [] : [names[at] || `cell ${at + 1}`]));
  const missing = dataset.columns.filter((_, position) => positions[position] < 0 && !type.values.has(position));
  const isNeeded = (column: Column) =>
    column.default === undefined &&
    (isPartial ? dataset.key.includes(dataset.columns.indexOf(column)) : column.required);
  refuseMissing(missing.find(isNeeded), byName ? header : undefined, names, dropped);
  if (byName && missing.length > 0 && mode !== "DELETE")
    say(missingColumns(missing, expected, dropped, header.line, isPartial));
  if (dropped.length > 0)
    say(message("INFO", "DROPPED_COLUMNS", `These columns are not wanted, and were dropped: ${listed(dropped)}.`));
  return { ...plan, positions, dropped };
}

/** A header's trailing delimiters make no columns, unless most records fill them. */
function namedWidth({ names, line }: Header, { sample, corrections }: CsvFile): number {
  const body = corrections ? [] : sample.filter((record) => record.line > line);
  const isFilled = (at: number) => body.filter(({ cells }) => !isEmpty(cells[at] ?? "")).length * 2 > body.length;
  return names.findLastIndex((name, at) => name !== "" || isFilled(at)) + 1;
}

function checkWidth(width: number, expected: Expected, options: ImportOptions, say: (message: Message) => void): void {
  if (expected.width === undefined || width >= expected.width) return;
  const text = `The file has no known header, and its records have ${counted(width, "cell")} where the layout has ${expected.width}: ${listed(expected.names)}.`;
  if (options.raggedRows === "KEEP") say(message("WARNING", "LAYOUT_MISMATCH", `${text} The missing ones are null.`));
  else
    throw new ImportFailure("LAYOUT_MISMATCH", `${text} To send only some of them, put their names in a first line.`);
}

function refuseRepeats(names: readonly string[], columnOf: (name: string) => string | undefined, line: number): void {
  const columns = names.map(columnOf);
  const second = columns.findIndex((column, at) => column !== undefined && columns.indexOf(column) < at);
  if (second < 0) return;
  const first = columns.indexOf(columns[second]);
  const text = `The header has this column twice, as cell ${first + 1} (${quoted(names[first])}) and cell ${second + 1} (${quoted(names[second])}). Remove or rename one.`;
  throw new ImportFailure("DUPLICATE_COLUMN", text, { line, column: columns[second] });
}

function refuseMissing(
  column: Column | undefined,
  header: Header | undefined,
  names: readonly string[],
  dropped: readonly string[],
): void {
  if (!column) return;
  const near = closest(column.name, dropped.length > 0 ? dropped : names);
  const text = header
    ? `The header lacks the required column ${quoted(column.name)}. The closest name that it has is ${quoted(near ?? "")}. Add the column, or rename it.`
    : `The required column ${quoted(column.name)} is not among those of this file's layout: ${listed(names)}.`;
  throw new ImportFailure("MISSING_COLUMN", text, { line: header?.line, column: column.name });
}

function missingColumns(
  missing: readonly Column[],
  expected: Expected,
  dropped: readonly string[],
  line: number,
  isPartial: boolean,
): Message {
  const { provider, types } = expected.layout;
  const [{ dataset }] = types;
  const hints = dropped.flatMap((name) => {
    // A unit or a remark in brackets does not make it another column.
    const bare = name.replace(/[([].*/, "");
    const meant = missing.find(
      (column) => nearMiss(name, [column.name, ...column.aliases]) ?? nameKey(bare) === nameKey(column.name),
    );
    return meant ? [` Is ${quoted(name)} meant to be ${quoted(meant.name)}?`] : [];
  });
  const isPromised =
    !isPartial &&
    provider.columns?.some((name) => missing.includes(dataset.columns[dataset.positions.get(name) ?? -1]));
  const result = isPartial
    ? "Rows that are updated keep those values."
    : missing.some((column) => column.default !== undefined)
      ? "Each is left empty, or gets its default."
      : "Those values are left empty.";
  const text = `The header lacks ${listed(missing.map(({ name }) => name))}. ${result}${hints.join("")}`;
  const column = missing.length === 1 ? missing[0].name : undefined;
  return { ...message(isPromised || hints.length > 0 ? "WARNING" : "INFO", "MISSING_COLUMN", text, { line }), column };
}
