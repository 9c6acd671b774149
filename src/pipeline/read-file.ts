import type { Content } from "../formats/contents.js";
import type { Grid } from "../formats/csv/grid.js";
import { openRecords } from "../formats/open-records.js";
import type { RecordFile } from "../formats/record-file.js";
import type { DateOrder, ImportMode, PreviewRecord } from "../generated/schema.js";
import { type Message, message, quoted } from "../messages/message.js";
import type { ImportOptions } from "../settings/import-options.js";
import type { Limits } from "../settings/schema.js";
import { Conventions, type DecimalMark } from "../values/conventions.js";
import { type Batch, emptyBatch } from "./batch.js";
import { Converter } from "./converter.js";
import { type Draft, takeNotSent } from "./draft.js";
import { ExpressionRunner } from "./expression-runner.js";
import { type FilePlan, type Planning, planFile } from "./file-plan.js";
import { GridConverter } from "./grid-converter.js";
import { droppedSources } from "./judge-plan.js";
import { Expected, expressionsOf, type Layout } from "./layout.js";
import { cellName } from "./mapping.js";
import { noteFlaw, noteWidth } from "./record-faults.js";
import { SheetCells, textCells } from "./sheet-cells.js";
import type { Suggestion } from "./suggest/matcher.js";
import { TableFilter } from "./table/table-filter.js";
import { Transformer } from "./transform.js";
import { WaitingRecords } from "./waiting-records.js";

/** How a file was read. It is filled in as that becomes known. */
export interface Reading {
  name: string;
  sha256?: string;
  /** The name of the zip file that it is a member of. `sha256` is then that file's. */
  archive?: string;
  isLaterMember?: boolean;
  /** Of a workbook: the sheet that was read, and the visible ones. */
  sheet?: string;
  sheets?: readonly string[];
  /** Of a sheet: the column of its first cell, from 0, and the cells that go to text columns. */
  firstColumn?: number;
  textCells?: readonly number[];
  encoding?: string;
  delimiter?: string;
  headerLine?: number;
  /** Its header's own words. */
  header?: readonly string[];
  dateOrder?: DateOrder;
  decimalMark?: DecimalMark;
  /** What its cells were called, under which its rejected records can be sent again. */
  names: readonly string[];
  mapping: { position: number; source?: string; column?: string }[];
  droppedColumns: readonly string[];
}

export interface ReadContext extends Planning {
  readonly layout: Layout;
  readonly options: ImportOptions & { mode: ImportMode };
  readonly limits: Limits;
  readonly tempDir: string;
  readonly partial?: boolean;
  /** Told if the file is a rejected.csv that came back. Returns the mode to load it in. */
  readonly onCorrections?: () => ImportMode;
  /** Told where the cells that did not match probably belong. */
  readonly onSuggestions?: (suggestions: Suggestion[]) => void;
  /** Told of the first records under the header, whether or not they match the layout. */
  readonly onRecords?: (records: PreviewRecord[]) => void;
  /** While this holds, each record keeps its values by name. */
  readonly wantsSample?: () => boolean;
  /** Whether a batch may have a `grid` in place of its records. */
  readonly takesGrids?: boolean;
}

export const newReading = (name: string): Reading => ({ name, names: [], mapping: [], droppedColumns: [] });

/** The one way from a file's bytes to rows. A fault in the file as a whole throws an `ImportFailure`. */
export async function* readFile(content: Content, reading: Reading, context: ReadContext): AsyncGenerator<Batch> {
  const { layout, limits, tempDir, partial } = context;
  const expected = new Expected(layout, context.options);
  const file = await openRecords(
    content,
    { ...context.options, parser: layout.provider.parser, limits, tempDir, partial },
    expected,
  );
  const { corrections, decoder, delimiter, sheet } = file;
  const options = { ...context.options, mode: (corrections && context.onCorrections?.()) ?? context.options.mode };
  const conventions = new Conventions(options, !corrections?.mixed);
  let waiting: WaitingRecords | undefined;
  try {
    Object.assign(reading, { delimiter, encoding: decoder && (decoder.encoding ?? "utf-8") });
    Object.assign(reading, { sheet: sheet?.name, firstColumn: sheet?.firstColumn });
    const plan = await planFile(file, expected, { ...context, options });
    Object.assign(reading, describe(plan, layout));
    if (plan.suggestions.length > 0) context.onSuggestions?.(plan.suggestions);
    context.onRecords?.(firstRecords(plan));
    if (plan.failure) throw plan.failure;
    if (sheet) reading.textCells = textCells(plan, layout);
    yield emptyBatch([...(file.messages?.splice(0) ?? []), ...plan.messages]);

    const filter = new TableFilter(file, plan, expected, { ...options, partial });
    const reshape = reshaper(file, plan, layout, options);
    const converter = new Converter(layout, plan.positions, conventions, options, context.wantsSample);
    waiting = new WaitingRecords(converter, conventions, tempDir);
    const { width, names } = plan;
    const fits = (cells: readonly string[]) => {
      const share = expected.fit(cells, names);
      return share === undefined ? undefined : share > 0.5;
    };
    // A grid has a value for every column, where an update keeps those that the file does not carry.
    const leavesOut = options.mode === "UPSERT" && plan.positions.includes(-1);
    const grids =
      context.takesGrids && !leavesOut && !computes(layout) && !transforms(layout)
        ? new GridConverter(layout.types[0].dataset.columns, plan.positions, conventions, options)
        : undefined;
    const isRoutine = (grid: Grid) =>
      converter.ambiguous.size === 0 && !context.wantsSample?.() && filter.passesWhole(grid);
    const take = (grid: Grid) => {
      const batch = isRoutine(grid) ? grids?.convert(grid) : undefined;
      if (batch) filter.passedOver(grid);
      return batch;
    };
    const shape = width === undefined ? undefined : { width, fits, looksAhead: filter.looksAhead };
    for await (const stretch of file.records(shape, grids && take)) {
      if (Array.isArray(stretch)) yield* waiting.pass(await reshape(filter.pass(stretch)));
      else yield stretch;
      reading.dateOrder = conventions.dateOrder;
      reading.decimalMark = conventions.decimalMark;
    }
    yield* waiting.pass(await reshape(filter.end()));
    if (file.messages?.length) yield emptyBatch(file.messages.splice(0));
    reading.encoding = decoder?.encoding;
    if (decoder?.guessedFrom !== undefined) yield emptyBatch([guessed(decoder.encoding, decoder.guessedFrom)]);
    const decimalMark = delimiter === "," && !corrections?.mixed ? "." : undefined;
    yield* waiting.end({ dateOrder: corrections?.dateOrder, decimalMark: corrections?.decimalMark ?? decimalMark });
  } finally {
    reading.dateOrder = conventions.dateOrder ?? conventions.used.dateOrder;
    reading.decimalMark = conventions.decimalMark ?? conventions.used.decimalMark;
    await waiting?.close();
    await file.close();
  }
}

function guessed(encoding: string | undefined, example: string): Message {
  const text = `The file is not UTF-8, and was read as ${encoding}, which gives ${quoted(example)}. If that is wrong, set the option encoding or save the file as UTF-8.`;
  return message("WARNING", "ENCODING_GUESSED", text);
}

function describe(plan: FilePlan, { types }: Layout): Partial<Reading> {
  const { header, names, width = names.length, positions } = plan;
  const [{ dataset, values }] = types;
  const mapping = Array.from({ length: width }, (_, at) => {
    const position = positions.indexOf(at);
    const column = values.has(position) ? undefined : dataset.columns[position]?.name;
    return { position: at + 1, source: header?.names[at] || names[at], column };
  });
  const filledNames = mapping.map((_, at) => names[at] || cellName(at));
  return {
    headerLine: header?.line,
    header: header?.names,
    names: filledNames,
    mapping,
    droppedColumns: droppedSources(plan),
  };
}

const SHOWN_RECORDS = 20;
const SHOWN_LENGTH = 200;

const firstRecords = ({ body }: FilePlan): PreviewRecord[] =>
  body
    .slice(0, SHOWN_RECORDS)
    .map(({ line, cells }) => ({ line, cells: cells.map((cell) => cell.slice(0, SHOWN_LENGTH).toWellFormed()) }));

const computes = ({ provider, types }: Layout): boolean => provider.mixed || expressionsOf(types[0]).length > 0;
const transforms = ({ transform, schemaless }: Layout): boolean => Boolean(transform || schemaless);

/** Checks each record's shape, and runs the layout's expressions or transform if it has any. */
function reshaper(
  file: RecordFile,
  plan: FilePlan,
  layout: Layout,
  options: ImportOptions,
): (records: Draft[]) => Promise<Draft[]> {
  const expressions = computes(layout) ? new ExpressionRunner(layout, plan, options, file.sample) : undefined;
  const transformer = transforms(layout) ? new Transformer(layout, plan, options) : undefined;
  const { width = 0, paddedWidth, names } = plan;
  const reshape = async (records: Draft[]) => {
    for (const record of records) {
      if (file.corrections) takeNotSent(record);
      if (record.flaw && !record.fate) noteFlaw(record, names);
      if (record.fate) continue;
      if (expressions) expressions.compute(record);
      else if (record.cells.length !== width) noteWidth(record, width, paddedWidth, options);
      const pending = record.fate ? undefined : transformer?.transform(record);
      if (pending) await pending;
    }
    return records;
  };
  if (!file.sheet) return reshape;
  return new SheetCells(layout, plan, options, Boolean(expressions ?? transformer)).around(reshape);
}
