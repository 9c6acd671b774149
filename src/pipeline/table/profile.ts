import type { CsvRecord } from "../../formats/record.js";
import { type Kind, kindOf, shapeOf } from "./cell-shape.js";

const MOST_RECORDS = 100;
const LEAST_RECORDS = 10;
/** A wide table is judged by fewer records. */
const MOST_CELLS = 10_000;

const marksOf = (shape: string): string => [...new Set(shape)].sort().join("");

/** What the cells at one position are like. */
export class ColumnProfile {
  /** The cells that are not blank. */
  readonly filled: readonly string[];
  readonly blankShare: number;
  /** Of the filled cells. */
  readonly figureShare: number;
  // A clean file never asks for these, and they took most of the time that a profile costs.
  private knownShapes: readonly string[] | undefined;
  private knownMarks: ReadonlySet<string> | undefined;

  constructor(cells: readonly string[]) {
    const filled: string[] = [];
    let figures = 0;
    for (const cell of cells) {
      const kind = kindOf(cell);
      if (kind !== "blank") filled.push(cell.trim());
      if (kind === "figure") figures++;
    }
    this.filled = filled;
    this.blankShare = (cells.length - filled.length) / (cells.length || 1);
    this.figureShare = figures / (filled.length || 1);
  }

  get shapes(): readonly string[] {
    this.knownShapes ??= this.filled.map(shapeOf);
    return this.knownShapes;
  }

  private get marks(): ReadonlySet<string> {
    this.knownMarks ??= new Set([...new Set(this.shapes)].map(marksOf));
    return this.knownMarks;
  }

  /** Words and dates say what a record is about, and are never added up. */
  get isLabels(): boolean {
    return !this.isFigures || this.filled.every((cell) => /\d\W\d+\W\d/.test(cell));
  }

  get isFigures(): boolean {
    return this.figureShare >= 0.7;
  }

  /** From 0, for a cell of another kind than any here, to 1, for one of a shape that is here. */
  likeness(cell: string): number {
    const kind = kindOf(cell);
    if (kind === "blank") return this.blankShare > 0 ? 1 : 0.2;
    if (!this.has(kind)) return 0;
    const shape = shapeOf(cell);
    return this.shapes.includes(shape) ? 1 : this.marks.has(marksOf(shape)) ? 0.75 : 0.5;
  }

  /** Whether it is one of these, or a code of their shape. A plain word has the shape of too many others to tell. */
  claims(cell: string): boolean {
    return this.filled.includes(cell.trim()) || (/\d/.test(cell) && this.shapes.includes(shapeOf(cell)));
  }

  private has(kind: Kind): boolean {
    return this.filled.length > 0 && (kind === "figure" ? this.figureShare > 0 : this.figureShare < 1);
  }
}

/** What a table's records are like, with no layout to say what they should be. */
export class Profile {
  readonly records: readonly CsvRecord[];
  private readonly columns: ColumnProfile[] = [];
  private knownCells: ReadonlySet<string> | undefined;

  constructor(
    records: readonly CsvRecord[],
    readonly width: number,
  ) {
    const most = Math.max(Math.min(MOST_CELLS / width, MOST_RECORDS), LEAST_RECORDS);
    this.records = records.filter(({ flaw }) => flaw !== "bad-quote").slice(0, most);
  }

  column(at: number): ColumnProfile {
    this.columns[at] ??= new ColumnProfile(this.records.map(({ cells }) => cells[at] ?? ""));
    return this.columns[at];
  }

  has(cell: string): boolean {
    this.knownCells ??= new Set(this.records.flatMap(({ cells }) => cells));
    return this.knownCells.has(cell);
  }

  /** Whether one record has most of these cells, in any order. */
  echoes(cells: readonly string[]): boolean {
    const own = new Set(cells.filter((cell) => cell !== ""));
    return this.records.some(
      (record) => new Set(record.cells.filter((cell) => own.has(cell))).size * 2 > Math.max(own.size, 2),
    );
  }

  /** Whether the cell is in a column that shares values with the one at `at`, as those of origins and destinations do. */
  hasAlongside(cell: string, at: number): boolean {
    if (!this.has(cell)) return false;
    const holders = new Set(this.records.map(({ cells }) => cells.indexOf(cell)).filter((other) => other >= 0));
    const own = new Set(this.column(at).filled);
    return [...holders].some((other) => this.column(other).filled.some((value) => own.has(value)));
  }

  /** The mean likeness of these cells to the columns from `from` on. */
  likeness(cells: readonly string[], from = 0): number {
    const own = cells.slice(0, this.width - from);
    return own.reduce((sum, cell, at) => sum + this.column(from + at).likeness(cell), 0) / (own.length || 1);
  }
}
