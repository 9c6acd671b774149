import { giveWay } from "../concurrency/give-way.js";
import { type CsvRecord, commonWidth, isEmpty } from "../formats/record.js";
import type { RecordFile } from "../formats/record-file.js";
import { ImportFailure } from "../messages/errors.js";
import { type Message, message } from "../messages/message.js";
import type { ImportOptions } from "../settings/import-options.js";
import type { Mapping } from "../settings/mapping.js";
import { NameIndex } from "../settings/names.js";
import { type Header, mayBeHeader } from "./header.js";
import { judgePlan } from "./judge-plan.js";
import { type Expected, expressionsOf } from "./layout.js";
import { applyMappings, cellName, type Mappings } from "./mapping.js";
import { nameCells } from "./name-cells.js";
import type { Past } from "./past.js";
import type { Suggestion } from "./suggest/matcher.js";
import { findTable, namesIn, type Table } from "./table/find-table.js";
import { findSecondHeader } from "./table/second-table.js";

/** How one file's cells reach the columns. */
export interface FilePlan extends Table {
  /** The name of each cell: a mapping's column, the header's name if that is known, and else the layout's. */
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
  /** Set if there is a header, but cells go by position all the same. */
  readonly isUnknown: boolean;
}

/** What there is to say of a plan. One that has a `failure` still shows a person what to mend. */
export interface Verdict {
  readonly messages: Message[];
  suggestions: Suggestion[];
  failure?: ImportFailure;
}

export interface Planning {
  readonly options: ImportOptions;
  readonly savedMapping?: Mapping;
  readonly past?: () => Promise<Past>;
}

/** Matches the start of a file with its layout. */
export async function planFile(
  file: Pick<RecordFile, "sample" | "corrections">,
  expected: Expected,
  planning: Planning,
): Promise<FilePlan & Verdict> {
  const { options } = planning;
  const { provider } = expected.layout;
  const { corrections, sample } = file;
  const verdict: Verdict = { messages: [], suggestions: [] };
  const { location, ...table } = findTable(file, expected, options);
  const { header, body } = table;
  // Over a megabyte of names, each half of this work takes as long as the event loop may be held.
  await giveWay();
  const byName = header?.known === true && (!options.columns || corrections !== undefined);
  const paddedWidth = header ? paddedWidthOf(header, body) : commonWidth(body, expected.width);
  let mapped = new Map<number, string | null>();
  try {
    if (sample.length > 0 && !provider.mixed)
      mapped = applyMappings(mappingsFor(file, expected, planning), header?.names ?? [], paddedWidth, header?.line);
  } catch (error) {
    if (!(error instanceof ImportFailure)) throw error;
    verdict.failure = error;
  }
  const width = header
    ? Math.max(
        namedWidth(namesIn(header, expected), corrections ? [] : body),
        ...[...mapped.keys()].map((at) => at + 1),
      )
    : paddedWidth;
  const naming = nameCells({ header, width, byName, mapped }, expected, options);
  const { names, positional } = naming;
  const plan: FilePlan = {
    ...table,
    names,
    headerNames: header?.names ?? (names.length > 1 && options.header !== false ? names : []),
    width: provider.mixed ? undefined : width,
    paddedWidth,
    isUnknown: header !== undefined && !header.known && (provider.mixed || positional.length > 0),
    ...placeCells(names, width, expected, sample.length > 0),
  };
  if (!header && options.header === undefined && !provider.mixed && body.length > 0 && mayBeHeader(body, location())) {
    const text = "This was read as a record, but looks like a header. Set the option header to say which it is.";
    verdict.messages.push(message("WARNING", "POSSIBLE_HEADER", text, { line: body[0].line }));
  }
  const second = options.footerLines === undefined && !provider.mixed && !corrections && findSecondHeader(body);
  // One that has the layout's names, or does not fit its types, gets its message as it is read.
  if (second && (expected.fit(second.cells, names) ?? 1) === 1 && expected.knownNames(second.cells) * 2 <= width) {
    const text =
      "This was read as a record, but looks like the header of another table. If it is, send each table as a file of its own. If not, set the option footerLines to 0.";
    verdict.messages.push(message("WARNING", "SECOND_TABLE", text, { line: second.line }));
  }
  if (sample.length > 0) await judgePlan({ ...planning, plan, naming, mapped, expected }, verdict);
  return { ...plan, ...verdict };
}

/** A rejected.csv has the names that a mapping gave, so only one by position can still apply to it. */
function mappingsFor(
  { corrections }: Pick<RecordFile, "corrections">,
  { layout }: Expected,
  planning: Planning,
): Mappings {
  const { mapping, columns } = planning.options;
  if (corrections) return { option: mapping?.filter(({ source, column }) => column && /^cell \d+$/.test(source)) };
  return columns
    ? { option: mapping }
    : { option: mapping, aliases: layout.provider.aliases, saved: planning.savedMapping };
}

/** Some tools end every record with a delimiter, but not the header. */
function paddedWidthOf({ names }: Header, body: readonly CsvRecord[]): number {
  const isPadded = body.length > 1 && body.every(({ cells }) => cells.slice(names.length).every(isEmpty));
  return isPadded ? Math.max(commonWidth(body, names.length), names.length) : names.length;
}

/** A header's trailing delimiters make no columns, unless most records fill them. */
function namedWidth(names: readonly string[], body: readonly CsvRecord[]): number {
  const isFilled = (at: number) => body.filter(({ cells }) => !isEmpty(cells[at] ?? "")).length * 2 > body.length;
  return names.findLastIndex((name, at) => name !== "" || isFilled(at)) + 1;
}

function placeCells(names: readonly string[], width: number, { layout }: Expected, hasRecords: boolean) {
  const { provider, types, transform, schemaless } = layout;
  if (provider.mixed || transform || schemaless || !hasRecords) return { positions: [], dropped: [] };
  const [type] = types;
  const targets = Array.from({ length: width }, (_, at) => type.dataset.positions.get(names[at] ?? "") ?? -1);
  const read = expressionsOf(type);
  const readNames = new NameIndex<true>();
  for (const name of read.flatMap((expression) => expression.names)) readNames.add(name, true);
  const isRead = (at: number) => readNames.get(names[at] ?? "") || read.some(({ text }) => text.includes(`csv[${at}]`));
  return {
    positions: type.dataset.columns.map((_, position) => targets.indexOf(position)),
    dropped: targets.flatMap((target, at) => (target >= 0 || isRead(at) ? [] : [names[at] || cellName(at)])),
  };
}
