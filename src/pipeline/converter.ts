import type { ImportMode } from "../generated/schema.js";
import { type Message, message, quoted } from "../messages/message.js";
import type { ImportOptions } from "../settings/import-options.js";
import { isWholeStock } from "../settings/modes.js";
import type { Action, Dataset } from "../settings/settings.js";
import { TYPES } from "../values/column-types.js";
import { type Conventions, plainConventions } from "../values/conventions.js";
import { doubtOf } from "../values/doubts.js";
import type { Carried, Parsed, Parser, Problem } from "../values/value.js";
import type { Batch } from "./batch.js";
import { cellParser } from "./cell-parser.js";
import type { Draft, Input } from "./draft.js";
import type { Layout } from "./layout.js";
import { LongJson } from "./long-json/long-json.js";
import { RejectedKeys } from "./rejected-keys.js";
import { sampleRows } from "./sample.js";
import { isAmount } from "./sheet-cells.js";

export const MODE_ACTIONS: Record<ImportMode, Action> = {
  APPEND: "insert",
  REPLACE: "insert",
  SYNC: "insert",
  UPSERT: "upsert",
  DELETE: "delete",
};

interface Parsers {
  readonly dataset: Dataset;
  readonly cells: Parser[];
  /** For values that an expression or transform has already typed. */
  readonly typed: Parser[];
  /** For a sheet's numbers, to which the decimal mark of its text does not apply. */
  readonly numbers: Parser[];
}

/** Passes each record's cells through their columns' types and rules. */
export class Converter {
  /** The first cell of each kind that read two ways, since this was last cleared. */
  readonly ambiguous = new Map<Problem["code"], Message>();
  private readonly types: Parsers[];
  private readonly action: Action;
  /** For each column, where its cell is. -1 makes it empty, and -2 leaves it out of an update or delete. */
  private readonly positions: number[];
  private readonly rejectedKeys: RejectedKeys | undefined;
  private readonly longJson: LongJson;
  private problems: Message[] | undefined;

  constructor(
    layout: Layout,
    private readonly cellOf: readonly number[],
    private readonly conventions: Conventions,
    options: ImportOptions & { mode: ImportMode },
    /** While this holds, each record keeps its values by name, for a sample. */
    private readonly wantsSample?: () => boolean,
  ) {
    const plain = plainConventions(conventions.timezone);
    this.longJson = new LongJson(layout, cellOf);
    const parser: typeof cellParser = (column, ...rest) =>
      column.type === "json" ? this.longJson.around(cellParser(column, ...rest)) : cellParser(column, ...rest);
    this.types = layout.types.map(({ dataset }) => ({
      dataset,
      cells: dataset.columns.map((column, at) => parser(column, conventions, options, dataset.key.includes(at))),
      typed: dataset.columns.map((column) => parser(column, plain, { trim: false, nulls: [] })),
      numbers: dataset.columns.map((column) => parser(column, isAmount(column) ? plain : conventions, options)),
    }));
    // A document with no schema is one value that holds its own id, so no mode may leave it out.
    this.action = layout.schemaless ? "insert" : MODE_ACTIONS[options.mode];
    this.rejectedKeys = isWholeStock(options.mode) ? new RejectedKeys(layout, cellOf, this.types) : undefined;
    const { key } = layout.types[0].dataset;
    this.positions = cellOf.map((at, position) => (isLeftOut(this.action, key.includes(position), at >= 0) ? -2 : at));
  }

  /** Does beforehand what would make `convert` hold the event loop over these records. */
  prepare(records: readonly Draft[]): Promise<void> {
    return this.longJson.parseAhead(records);
  }

  /** Adds the record and its rows to the batch. While any cell is `ambiguous`, it only looks for evidence and returns false. */
  convert(record: Draft, batch: Batch): boolean {
    const { values } = batch;
    const start = values.length;
    const type = this.types[record.type ?? 0];
    if (!record.fate) {
      if (record.inputs) for (const inputs of record.inputs) this.fromInputs(record, inputs, type, values);
      else this.fromCells(record, type, values);
    }
    const { problems } = this;
    this.problems = undefined;
    if (this.ambiguous.size > 0) {
      values.length = start;
      return false;
    }
    if (problems) record.notes = [...(record.notes ?? []), ...problems];
    if (problems?.some(({ severity }) => severity === "ERROR")) record.fate = "rejected";
    if (this.wantsSample?.()) record.shown = sampleRows(record, type.dataset, values.slice(start));
    if (record.fate === "rejected") record.keys = this.rejectedKeys?.of(record);
    if (record.fate) values.length = start;
    batch.records.push(record);
    return true;
  }

  /** After the last record: why a column's cells may have been misread after all. */
  doubt(): Message | undefined {
    const columns = this.types.flatMap(({ dataset }) =>
      dataset.columns.map((column) => ({
        subject: { dataset: dataset.name, column: column.name },
        follows: TYPES[column.type].follows,
        own: this.conventions.of(column),
      })),
    );
    for (const kind of ["dateOrder", "decimalMark"] as const) {
      const alike = columns.filter(({ follows }) => follows === kind);
      const peers = alike.map(({ own }) => own);
      for (const { subject, own } of alike) {
        const doubt = doubtOf(subject.column, kind, own, peers);
        if (doubt) return message("ERROR", doubt.code, doubt.text, { ...subject, value: own.against[0] });
      }
    }
    return undefined;
  }

  private fromCells(record: Draft, type: Parsers, values: Carried[]): void {
    const { cells, kinds, notSent } = record;
    const { positions } = this;
    values.push(record.line);
    for (let position = 0; position < positions.length; position++) {
      const at = positions[position];
      const cell = at >= 0 && at < cells.length ? cells[at] : "";
      const parsers = kinds?.[at] === "n" ? type.numbers : type.cells;
      const isLeft =
        at === -2 || (notSent && isLeftOut(this.action, type.dataset.key.includes(position), !notSent.includes(at)));
      const parsed = isLeft ? undefined : parsers[position](cell);
      values.push(typeof parsed === "object" ? this.resolve(parsed, cell, record, type.dataset, position) : parsed);
    }
  }

  private fromInputs(record: Draft, inputs: Input[], type: Parsers, values: Carried[]): void {
    const { dataset } = type;
    const action = record.action ?? this.action;
    values.push(record.line);
    inputs.forEach((input, position) => {
      const isCarried = input !== null && !(input === "" && record.notSent?.includes(this.cellOf[position]));
      if (isLeftOut(action, dataset.key.includes(position), isCarried)) {
        values.push(undefined);
        return;
      }
      const [parsers, text] = Array.isArray(input) ? [type.typed, input[0]] : [type.cells, input ?? ""];
      values.push(this.resolve(parsers[position](text), text, record, dataset, position));
    });
  }

  private resolve(parsed: Parsed, cell: string, { line }: Draft, dataset: Dataset, position: number): Carried {
    if (parsed === null || typeof parsed !== "object") return parsed;
    if (parsed.kind === "ambiguous" && this.ambiguous.has(parsed.code)) return cell;
    const value = cell.trim();
    const text = `${parsed.code === "REQUIRED" ? "This column" : quoted(value)} ${parsed.reason}`;
    const subject = { line, dataset: dataset.name, column: dataset.columns[position].name, value };
    const problem = message(parsed.kind === "warning" ? "WARNING" : "ERROR", parsed.code, text, subject);
    if (parsed.kind === "ambiguous") this.ambiguous.set(parsed.code, problem);
    else {
      this.problems ??= [];
      this.problems.push(problem);
    }
    return parsed.kind === "warning" ? parsed.value : cell;
  }
}

const isLeftOut = (action: Action, inKey: boolean, isCarried: boolean): boolean =>
  !inKey && (action === "delete" || (action !== "insert" && !isCarried));
