import type { RejectedFile, RejectedRecord } from "./rejected-file.js";

export interface Problem {
  readonly text: string;
  /** The position of the cell that it is about, or -1 if it is about the record. */
  readonly cell: number;
}

/** A rejected record as it stands in the grid. An entry is never changed, so an answer about an old one is just dropped. */
export interface Entry extends RejectedRecord {
  /** Its place among the import's rejected records. */
  readonly index: number;
  readonly isEdited?: boolean;
  /** What the server says of these cells. Undefined until it has been asked. */
  readonly problems?: readonly Problem[];
  /** What it said of the cells before, which stays on show meanwhile so that nothing flickers. */
  readonly earlier?: readonly Problem[];
  readonly isSent?: boolean;
}

export const isReady = ({ isEdited, problems, isSent }: Entry): boolean =>
  isEdited === true && !isSent && problems?.length === 0;

export const isChecking = ({ isEdited, problems, isSent }: Entry): boolean => isEdited === true && !isSent && !problems;

export const needsWork = (entry: Entry): boolean => !entry.isSent && !isReady(entry) && !isChecking(entry);

export function withCells(file: RejectedFile, entry: Entry, cells: readonly string[]): Entry {
  const original = file.records[entry.index];
  const isEdited = (cells.length > original.cells.length ? cells : original.cells).some(
    (_, at) => (cells[at] ?? "") !== (original.cells[at] ?? ""),
  );
  return { ...original, index: entry.index, cells, isEdited, earlier: entry.problems ?? entry.earlier };
}

export const setCell = (cells: readonly string[], at: number, text: string): string[] =>
  Array.from({ length: Math.max(cells.length, at + 1) }, (_, own) => (own === at ? text : (cells[own] ?? "")));

/** Mends a cell that a delimiter split in two, such as 12,500 without quotes. */
export const joinCells = (cells: readonly string[], at: number, delimiter: string): string[] =>
  cells.toSpliced(at, 2, cells.slice(at, at + 2).join(delimiter));

/** Replaces text within one column of every record that still needs work. Finding nothing fills the empty cells. */
export function replaceAll(file: RejectedFile, entries: readonly Entry[], at: number, find: string, put: string) {
  return entries.map((entry) => {
    const cell = entry.cells[at] ?? "";
    const text = find === "" ? (cell.trim() === "" ? put : cell) : cell.split(find).join(put);
    return text === cell || !needsWork(entry) ? entry : withCells(file, entry, setCell(entry.cells, at, text));
  });
}

type Saved = [index: number, cells: readonly string[], isSent: boolean][];

/** The work lasts as long as the tab, so that a reload neither loses it nor sends a record twice. */
export function saveWork(key: string, entries: readonly Entry[]): void {
  const saved: Saved = entries.filter((one) => one.isEdited).map((one) => [one.index, one.cells, one.isSent === true]);
  try {
    sessionStorage.setItem(key, JSON.stringify(saved));
  } catch {
    // There is no room. An older state would mislead, and the grid itself still has the work.
    sessionStorage.removeItem(key);
  }
}

export function restoreWork(key: string, file: RejectedFile): Entry[] {
  const entries: Entry[] = file.records.map((record, index) => ({ ...record, index }));
  for (const [index, cells, isSent] of JSON.parse(sessionStorage.getItem(key) ?? "[]") as Saved)
    if (entries[index]) entries[index] = { ...withCells(file, entries[index], cells), isSent };
  return entries;
}

/** A heading for each cell of these entries. A file of several record types has no names. */
export function headings(names: readonly string[], entries: readonly Entry[]): string[] {
  const width = entries.reduce((most, { cells }) => Math.max(most, cells.length), names.length);
  const word = names.length > 0 ? "Extra cell" : "Cell";
  return Array.from({ length: width }, (_, at) => names[at] ?? `${word} ${at + 1 - names.length}`);
}
