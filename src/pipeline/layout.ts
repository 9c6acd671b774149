import type { Expectation } from "../formats/csv/delimiter.js";
import { isEmpty } from "../formats/record.js";
import type { ImportOptions } from "../settings/import-options.js";
import { NameIndex } from "../settings/names.js";
import type { Action, Dataset, Located, Provider, RecordType } from "../settings/settings.js";
import type { ColumnType } from "../values/column-types.js";
import { Conventions } from "../values/conventions.js";
import { isProblem, type Parser } from "../values/value.js";
import { cellParser } from "./cell-parser.js";
import { compileExpression, type Expression } from "./expression.js";
import { readsAsName } from "./table/header-evidence.js";

/** Gets a record as an object of strings. Returns the object to store, or several, or `{}` or null to drop it. */
export type Transform = ((record: Record<string, string>) => unknown) & {
  /** The text of its module, if it came from one. */
  readonly source?: string;
};

export interface CompiledType {
  readonly dataset: Dataset;
  readonly columns?: readonly string[];
  readonly when?: Expression;
  readonly values: ReadonlyMap<number, Expression>;
  readonly actions?: ReadonlyMap<Action, Expression>;
}

/** A provider with its expressions compiled and its transform loaded. */
export interface Layout {
  readonly provider: Provider;
  readonly types: readonly CompiledType[];
  readonly transform?: Transform;
  /** Set if there are no settings: each record is one document, keyed by the header. */
  readonly schemaless?: boolean;
  /** Set for the operator's own reference rows, which have no footer. */
  readonly isReference?: boolean;
}

export async function compileTypes(types: readonly RecordType[]): Promise<CompiledType[]> {
  const all = async <Key>(sources: ReadonlyMap<Key, Located>, isCondition: boolean) => {
    const compiled = new Map<Key, Expression>();
    for (const [key, source] of sources) compiled.set(key, await compileExpression(source, isCondition));
    return compiled;
  };
  const compiled: CompiledType[] = [];
  for (const { dataset, columns, when, values, actions } of types) {
    compiled.push({
      dataset,
      columns,
      when: when && (await compileExpression(when, true)),
      values: await all(values, false),
      actions: actions && (await all(actions, true)),
    });
  }
  return compiled;
}

export const expressionsOf = ({ when, values, actions }: CompiledType): Expression[] => [
  ...(when ? [when] : []),
  ...values.values(),
  ...(actions?.values() ?? []),
];

/** The names of a type's cells by position: its own `columns`, or else the dataset's, less computed ones at the end. */
export function positionalNames({
  dataset,
  columns,
  values,
}: Pick<RecordType, "dataset" | "columns"> & { values: ReadonlyMap<number, unknown> }): readonly string[] {
  if (columns) return columns;
  const last = dataset.columns.findLastIndex((_, position) => !values.has(position));
  return dataset.columns.slice(0, last + 1).map(({ name }) => name);
}

/** A longer cell is no evidence, since a record may be judged many times. */
const LONGEST_JUDGED = 20_000;

/** What a layout leads us to expect of a file, before anything is known of it. */
export class Expected implements Expectation {
  /** The names of the cells by position. Empty if the layout has several record types and does not say. */
  readonly names: readonly string[];
  readonly width: number | undefined;
  /** Every name that a header may have. */
  readonly headerWords: readonly string[];
  private readonly known = new NameIndex<true>();
  private readonly aliases = new NameIndex<true>();
  /** These learn nothing from a cell, so one serves for all of its type. */
  private readonly parsers: Partial<Record<ColumnType, Parser>> = {};
  private readonly typedCells = new WeakMap<readonly string[], [number, Parser][]>();

  constructor(
    readonly layout: Layout,
    private readonly options: ImportOptions,
  ) {
    const { provider, types, schemaless } = layout;
    const ordinary = !provider.mixed && !schemaless;
    const read = types.flatMap(expressionsOf);
    const readNames = read.flatMap((expression) => expression.names);
    const isRead = (position: number) => readNames.some((name) => types[0].dataset.positions.get(name) === position);
    const computed = new Map([...types[0].values].filter(([position]) => !isRead(position)));
    this.names =
      options.columns ?? provider.columns ?? (ordinary ? positionalNames({ ...types[0], values: computed }) : []);
    this.width = ordinary ? Math.max(this.names.length, ...read.map(({ reach }) => reach)) : undefined;
    const columns = ordinary ? types[0].dataset.columns : [];
    const wanted = columns.flatMap(({ name, aliases }) => [name, ...aliases]);
    this.headerWords = [...wanted, ...this.names, ...readNames];
    for (const name of this.headerWords) this.known.add(name, true);
    for (const { source } of provider.aliases ?? []) this.aliases.add(source, true);
  }

  /** A provider's aliases count where they help to name most cells. With fewer, the other cells may go by position. */
  knownNames(cells: readonly string[]): number {
    const count = (isName: (cell: string) => unknown) =>
      new Set(cells.filter((cell) => cell.length < 200 && isName(cell))).size;
    const own = count((cell) => this.known.get(cell));
    if (!this.layout.provider.aliases?.length) return own;
    const all = count((cell) => this.known.get(cell) ?? this.aliases.get(cell));
    return all > 1 && all * 2 > cells.filter((cell) => !isEmpty(cell)).length ? all : own;
  }

  readonly readsAsName = readsAsName;

  /** Rules are left out, and each cell is judged alone: this asks only whether it is the right kind of thing. */
  fit(cells: readonly string[], names = this.names): number | undefined {
    const { provider, transform } = this.layout;
    if (provider.mixed || transform) return undefined;
    let judged = 0;
    let fitting = 0;
    for (const [at, parse] of this.parsersFor(names)) {
      const parsed = cells[at]?.length > LONGEST_JUDGED ? null : parse(cells[at] ?? "");
      if (parsed === null) continue;
      judged++;
      if (!isProblem(parsed) || parsed.kind !== "misfit") fitting++;
    }
    return judged === 0 ? undefined : fitting / judged;
  }

  /** The position and the parser of each typed cell. */
  private parsersFor(names: readonly string[]): [number, Parser][] {
    const [{ dataset, values }] = this.layout.types;
    const typed =
      this.typedCells.get(names) ??
      names.flatMap((name, at): [number, Parser][] => {
        const position = dataset.positions.get(name);
        if (position === undefined || values.has(position) || dataset.columns[position].type === "text") return [];
        const { type } = dataset.columns[position];
        this.parsers[type] ??= cellParser({ type, required: false }, new Conventions({}, false), this.options);
        return [[at, this.parsers[type]]];
      });
    this.typedCells.set(names, typed);
    return typed;
  }
}
