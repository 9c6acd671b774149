import { type CsvRecord, commonWidth } from "../formats/record.js";
import { quoted } from "../messages/message.js";
import type { ImportOptions } from "../settings/import-options.js";
import { NameIndex } from "../settings/names.js";
import { clean } from "./cell-parser.js";
import { type Draft, type Input, note } from "./draft.js";
import { type Cells, type Expression, expressionFault } from "./expression.js";
import type { FilePlan } from "./file-plan.js";
import { inputOf } from "./input.js";
import { type CompiledType, expressionsOf, type Layout, positionalNames } from "./layout.js";
import { noteWidth } from "./record-faults.js";

const NO_NAMES = new Map<string, string>();

/** A record type, fitted to one file. */
interface Fitted extends CompiledType {
  /** The position of each name in `record`. Undefined if no expression reads it. */
  readonly fields: ReadonlyMap<string, number> | undefined;
  /** For each column, the position of the cell that fills it directly, or -1. */
  readonly positions: readonly number[];
  /** The fewest cells that its expressions and columns read. */
  readonly reach: number;
  width: number | undefined;
}

class ExpressionFailed extends Error {}

/** Runs a layout's expressions: picks each record's type and action, and computes its values. */
export class ExpressionRunner {
  private readonly types: Fitted[];

  constructor(
    private readonly layout: Layout,
    private readonly plan: FilePlan,
    private readonly options: ImportOptions,
    sample: readonly CsvRecord[],
  ) {
    this.types = layout.types.map((type) => this.fit(type));
    const body = sample.filter(({ line, flaw }) => line > (plan.header?.line ?? 0) && flaw !== "bad-quote");
    const sampled = body.map(({ cells }) => ({ cells, type: this.typeOfSample(cells) }));
    for (const type of this.types) {
      const own = sampled.filter((record) => record.type === type);
      if (own.length > 0) type.width ??= Math.max(commonWidth(own, type.reach), type.reach);
    }
  }

  compute(record: Draft): void {
    const csv = record.cells.map((cell) => clean(cell, this.options.trim ?? true));
    try {
      const type = this.typeOf(csv);
      if (type) this.fill(record, type, csv);
      else if (!this.layout.provider.mixed) record.fate = "skipped";
      else {
        record.fate = "unmatched";
        note(
          record,
          "WARNING",
          "NO_RECORD_TYPE",
          `${quoted(csv.join(", "))} is of no known record type, and was not stored.`,
        );
      }
    } catch (error) {
      if (!(error instanceof ExpressionFailed)) throw error;
      note(record, "ERROR", "EXPRESSION_FAILED", error.message, { column: error.cause as string | undefined });
    }
  }

  private fit(type: CompiledType): Fitted {
    const { plan } = this;
    const { mixed } = this.layout.provider;
    const { dataset } = type;
    const direct = type.values.size === 0 && plan.names.length === 0 ? positionalNames(type) : plan.names;
    const names = mixed ? (type.columns ?? direct) : plan.names;
    const positions = mixed
      ? dataset.columns.map((_, position) => names.findIndex((name) => dataset.positions.get(name) === position))
      : plan.positions;
    const expressions = expressionsOf(type);
    const byName = new NameIndex<number>();
    for (const [at, name] of names.entries()) byName.add(name, at);
    const fields = new Map(names.map((name, at) => [name, at]));
    for (const name of expressions.flatMap((expression) => expression.names)) {
      const at =
        byName.get(name) ?? positions[dataset.positions.get(name) ?? -1] ?? plan.header?.names.indexOf(name) ?? -1;
      if (at >= 0) fields.set(name, at);
    }
    return {
      ...type,
      fields: expressions.some(({ usesRecord }) => usesRecord) ? fields : undefined,
      positions,
      reach: Math.max(...expressions.map(({ reach }) => reach), ...positions.map((at) => at + 1)),
      width: plan.width ?? type.columns?.length ?? (plan.names.length || undefined),
    };
  }

  private typeOf(csv: string[]): Fitted | undefined {
    return this.types.find((type) => !type.when || run(type.when, cellsFor(type, csv, this.options)) === true);
  }

  private typeOfSample(cells: string[]): Fitted | undefined {
    try {
      return this.typeOf(cells.map((cell) => clean(cell, true)));
    } catch {
      return undefined;
    }
  }

  private fill(record: Draft, type: Fitted, csv: string[]): void {
    const { dataset, actions, values, positions } = type;
    type.width ??= Math.max(csv.length, type.reach);
    while (csv.length < type.width) csv.push("");
    const cells = cellsFor(type, csv, this.options);
    record.type = this.types.indexOf(type);
    if (actions) {
      record.action = [...actions].find(([, holds]) => run(holds, cells) === true)?.[0];
      if (!record.action) {
        const choices = [...actions].map(([action, { text }]) => `${action} when ${text}`).join("; ");
        note(record, "ERROR", "NO_ACTION", `The record does not say what to do with it: ${choices}.`, {
          dataset: dataset.name,
        });
        return;
      }
    }
    // A spreadsheet pads every record type to the widest.
    const padded = this.layout.provider.mixed ? Number.POSITIVE_INFINITY : this.plan.paddedWidth;
    if (record.cells.length !== type.width) noteWidth(record, type.width, padded, this.options);
    if (record.fate) return;
    const onlyKey = (record.action ?? this.options.mode?.toLowerCase()) === "delete";
    const inputs = dataset.columns.map((column, position): Input => {
      if (onlyKey && !dataset.key.includes(position)) return null;
      const expression = values.get(position);
      if (!expression) return positions[position] < 0 ? null : csv[positions[position]];
      return run(expression, cells, column.name, (value) => inputOf(value, column.type)) as Input;
    });
    record.inputs = [inputs];
  }
}

function cellsFor({ fields }: Fitted, csv: string[], { decimalMark }: ImportOptions): Cells {
  const _decimalMark = decimalMark ?? "";
  if (!fields) return { csv, record: NO_NAMES, _decimalMark };
  const record = new Map<string, string>();
  for (const [name, at] of fields) record.set(name, csv[at] ?? "");
  return { csv, record, _decimalMark };
}

function run(expression: Expression, cells: Cells, column?: string, finish?: (value: unknown) => unknown): unknown {
  try {
    const value = expression.run(cells);
    return finish ? finish(value) : value;
  } catch (error) {
    throw new ExpressionFailed(`The expression ${expression.text} failed: ${expressionFault(error)}.`, {
      cause: column,
    });
  }
}
