import type { Dataset, ImportMode, MappingInput, Preview } from "../../src/client/browser.js";
import { isAboutColumns } from "../causes.js";

export type Mapping = readonly MappingInput[];

/** One of the file's columns, and where it goes. */
export interface FileColumn {
  /** What a mapping calls it. */
  readonly source: string;
  readonly label: string;
  /** The dataset's column, if it fills one. */
  readonly column: string | null;
  /** `computed` is read by an expression. `open` would go by position, which the server has refused. */
  readonly state: "stored" | "dropped" | "computed" | "open";
  readonly suggestion?: Preview["suggestions"][number];
}

/** Gives none for a file that takes no mapping, such as one with several record types. */
export function fileColumns({ file, sources, suggestions, error }: Preview, chosen: Mapping): FileColumn[] {
  if (file.droppedColumns.length === 0 && file.mapping.every(({ column }) => column === null)) return [];
  const isRefused = error?.code === "UNKNOWN_HEADER" || error?.code === "LAYOUT_MISMATCH";
  return file.mapping.map(({ position, source: name, column }, at) => {
    const source = sources[at];
    const isOpen = isRefused && !chosen.some((entry) => entry.source === source);
    const isDropped = [name, source, `cell ${position}`].some((own) => own && file.droppedColumns.includes(own));
    return {
      source,
      label: source === `cell ${position}` ? `Column ${position}` : source,
      column: isOpen ? null : column,
      state: isOpen ? "open" : column ? "stored" : isDropped ? "dropped" : "computed",
      suggestion: suggestions.find((one) => one.position === position && (isOpen || one.column !== column)),
    };
  });
}

/** A column has one source, so the one that had it gives it up. */
export function withChoices(mapping: Mapping, choices: Mapping): MappingInput[] {
  const kept = mapping
    .filter(({ source }) => !choices.some((choice) => choice.source.toLowerCase() === source.toLowerCase()))
    .map(({ source, column }) => ({ source, column: choices.some((one) => one.column === column) ? null : column }));
  return [...kept, ...choices.map(({ source, column }) => ({ source, column }))];
}

/** The columns without which the file cannot load. */
export function lackingColumns({ error }: Preview, own: readonly FileColumn[], dataset: Dataset, mode: ImportMode) {
  // Without a fault, a required column that no cell fills has a default or is computed.
  if (!error || !isAboutColumns(error)) return [];
  const isPartial = mode === "UPSERT" || mode === "DELETE";
  return dataset.columns
    .filter(({ name, required }) => dataset.key.includes(name) || (required && !isPartial))
    .map(({ name }) => name)
    .filter((name) => !own.some(({ column }) => column === name));
}
