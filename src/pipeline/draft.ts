import { NOT_SENT } from "../formats/csv/corrections.js";
import type { CsvRecord } from "../formats/record.js";
import type { MessageCode, Severity } from "../generated/schema.js";
import { type Message, message, type Subject } from "../messages/message.js";
import type { Action } from "../settings/settings.js";
import type { Value } from "../values/value.js";

/** What becomes of a record that gives no row. */
export type Fate = "rejected" | "skipped" | "unmatched";

/**
 * What an expression or transform gave for a column. Text is read like a cell. A value in a list is already typed, so
 * the file's spelling does not apply to it. Null means that the record does not carry the column.
 */
export type Input = string | [string] | null;

/** A record as it would be stored. */
export interface SampleRow {
  line: number;
  dataset: string;
  values: Record<string, unknown>;
  /** Why it would be rejected. */
  problems: Message[];
}

/** A record on its way to being a row. It is plain JSON, since it may wait in a temporary file. */
export interface Draft extends CsvRecord {
  fate?: Fate;
  notes?: Message[];
  /** The index of its record type. The first by default. */
  type?: number;
  /** The import's mode applies by default. */
  action?: Action;
  /** In a file of corrections, the cells that were marked as not sent. They are empty in `cells`. */
  notSent?: number[];
  /** For each row that it gives, an input for each column. Without this, its cells go to the columns directly. */
  inputs?: Input[][];
  /** If it was rejected from a file of the whole stock, the key of each of its rows, unless one cannot be read. */
  keys?: Value[][];
  /** Its rows by name, if a sample is being taken. */
  shown?: SampleRow[];
}

/** Empties the cells that are marked as not sent, and remembers which they were. */
export function takeNotSent(draft: Draft): void {
  if (!draft.cells.includes(NOT_SENT)) return;
  draft.notSent = draft.cells.flatMap((cell, at) => (cell === NOT_SENT ? [at] : []));
  for (const at of draft.notSent) draft.cells[at] = "";
}

/** Its cells as they came, for a record that is handed back. */
export const sentCells = ({ cells, notSent }: Pick<Draft, "cells" | "notSent">): string[] =>
  notSent ? cells.map((cell, at) => (notSent.includes(at) ? NOT_SENT : cell)) : cells;

export function note(draft: Draft, severity: Severity, code: MessageCode, text: string, subject?: Subject): void {
  draft.notes ??= [];
  draft.notes.push(message(severity, code, text, { line: draft.line, ...subject }));
  if (severity === "ERROR") draft.fate = "rejected";
}
