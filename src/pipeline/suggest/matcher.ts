import { giveWay } from "../../concurrency/give-way.js";
import { type CsvRecord, isEmpty } from "../../formats/record.js";
import type { ImportOptions } from "../../settings/import-options.js";
import type { Dataset } from "../../settings/settings.js";
import { cellName } from "../mapping.js";
import type { Past } from "../past.js";
import { type Likeness, NO_LIKENESS, nameLikeness, nameOf } from "./name-likeness.js";
import { ColumnTrial, type Suitability } from "./value-likeness.js";
import { plainKey } from "./vocabulary.js";

/** Where a cell that did not match probably belongs. It is never applied unasked. */
export interface Suggestion {
  /** From 1. */
  readonly position: number;
  readonly source: string;
  readonly column: string;
  readonly reason: string;
}

/** What speaks for the cells at `at` going to the column at `position`. */
export interface Pairing extends Suitability {
  readonly at: number;
  readonly position: number;
  readonly name: Likeness;
  readonly isChoosy: boolean;
}

export interface Unmatched {
  readonly dataset: Dataset;
  /** The header's names, and empty if there is none. */
  readonly names: readonly string[];
  readonly records: readonly CsvRecord[];
  /** The cells that have no column, and the columns that have no cell. */
  readonly cells: readonly number[];
  readonly columns: readonly number[];
}

// Every cell is tried with every column, so a wide file is judged by its first hundred of each.
const MOST_TRIED = 100;
const MOST_RECORDS = 40;
/** From this score a name is evidence enough alone. */
export const TELLING_NAME = 0.6;

/** Weighs every cell that has no column against every column that has no cell. */
export async function pairings(unmatched: Unmatched, past: Past, options: ImportOptions): Promise<Pairing[]> {
  const { dataset, names, records } = unmatched;
  const sources = unmatched.cells.slice(0, MOST_TRIED).map((at) => ({
    at,
    name: names[at] ? nameOf(names[at]) : undefined,
    cells: records
      .slice(0, MOST_RECORDS)
      .flatMap(({ cells }) => (isEmpty(cells[at] ?? "") ? [] : [cells[at].slice(0, 1000)])),
  }));
  const found: Pairing[] = [];
  for (const position of unmatched.columns.slice(0, MOST_TRIED)) {
    const column = dataset.columns[position];
    const own = [column.name, ...column.aliases].map(nameOf);
    const used = past.names.filter((entry) => dataset.positions.get(entry.column ?? "") === position);
    const usedKeys = new Set(used.map(({ source }) => plainKey(source)));
    const live = past.rows.map((row) => row[position]);
    const trial = new ColumnTrial(column, live, options);
    for (const { at, name, cells } of sources) {
      const likenesses = name ? own.map((other) => nameLikeness(name, other)) : [];
      // It does not say whose, since one provider may not learn of another.
      if (name && usedKeys.has(name.key))
        likenesses.push({ score: 0.92, reason: "Other mappings use this name for it." });
      const best = likenesses.reduce((a, b) => (b.score > a.score ? b : a), NO_LIKENESS);
      found.push({ at, position, name: best, isChoosy: trial.isChoosy, ...trial.try(cells) });
    }
    await giveWay();
  }
  return found;
}

/** Names count most. Values that the column would refuse rule it out, whatever the name. */
export function scoreOf({ name, fit = 1, likeness, isChoosy }: Pairing): number {
  return fit < 0.5 ? 0 : fit * (name.score * 1.5 + (likeness ?? 0.3) + (isChoosy ? 0.15 : 0));
}

/** The best pairings, with no cell or column twice. */
export function bestOf(all: readonly Pairing[], score = scoreOf): Pairing[] {
  const chosen: Pairing[] = [];
  for (const pairing of all.filter((one) => score(one) > 0).sort((a, b) => score(b) - score(a)))
    if (!chosen.some(({ at, position }) => at === pairing.at || position === pairing.position)) chosen.push(pairing);
  return chosen.sort((a, b) => a.at - b.at);
}

export const sourceOf = (names: readonly string[], at: number): string =>
  names[at] && names.indexOf(names[at]) === names.lastIndexOf(names[at]) ? names[at] : cellName(at);

/** The pairings that have some evidence, as suggestions. */
export function suggest(all: readonly Pairing[], { dataset, names }: Unmatched): Suggestion[] {
  const fitting = all.filter(({ fit = 0, isChoosy }) => isChoosy && fit > 0.9);
  const reasons = (pairing: Pairing): string[] => {
    const { at, position, name, likeness } = pairing;
    const isLike = (likeness ?? 0) >= 0.55;
    const rivals = fitting.filter((other) => other.at === at || other.position === position);
    const isOnlyFit = rivals.length === 1 && rivals[0] === pairing && (likeness ?? 1) > 0.2;
    return [
      name.score > 0 && name.reason,
      isLike && "Its values are like those of the live rows.",
      !isLike && isOnlyFit && "No other free cell fits that column's type and rules.",
    ].filter((reason) => typeof reason === "string");
  };
  return bestOf(all.filter((pairing) => reasons(pairing).length > 0)).map((pairing) => ({
    position: pairing.at + 1,
    source: sourceOf(names, pairing.at),
    column: dataset.columns[pairing.position].name,
    reason: reasons(pairing).join(" "),
  }));
}
