import { idOf, runOf } from "../../db/ids.js";
import type { Integer } from "../../values/value.js";

/** The file has not named the row's key. */
export const ABSENT = 0;
/** Only a record that was not stored has named it. */
export const SPARED = 1;
/** The run has staged another version. */
export const REWRITTEN = 2;
/** The file has sent it as it is. Greater numbers say where. */
const KEPT = 3;

const PAGE = 512;
/** More files than an import has. How many it has is not known ahead, since a zip file gives several. */
const FILES = 2 ** 20;

/** What a file of the whole stock has said so far of each live row, in 8 bytes a row. */
export class RowFates {
  private readonly runs = new Map<number, Float64Array[]>();

  get(id: Integer): number {
    const ordinal = ordinalOf(id);
    return this.runs.get(runOf(id))?.[Math.floor(ordinal / PAGE)]?.[ordinal % PAGE] ?? ABSENT;
  }

  set(id: Integer, fate: number): void {
    const ordinal = ordinalOf(id);
    const pages = this.runs.get(runOf(id)) ?? [];
    this.runs.set(runOf(id), pages);
    pages[Math.floor(ordinal / PAGE)] ??= new Float64Array(PAGE);
    pages[Math.floor(ordinal / PAGE)][ordinal % PAGE] = fate;
  }

  keep(id: Integer, line: number, file: number): void {
    this.set(id, KEPT + line * FILES + file);
  }

  /** Where the file sent the row unchanged, if it did. */
  keptAt(id: Integer): { line: number; file: number } | undefined {
    const place = this.get(id) - KEPT;
    return place < 0 ? undefined : { line: Math.floor(place / FILES), file: place % FILES };
  }

  *spared(): Generator<Integer> {
    for (const [runId, pages] of this.runs) {
      for (const [number, page] of pages.entries())
        for (let at = page?.indexOf(SPARED) ?? -1; at >= 0; at = page.indexOf(SPARED, at + 1))
          yield idOf(runId, number * PAGE + at);
    }
  }
}

function ordinalOf(id: Integer): number {
  const first = idOf(runOf(id), 0);
  return typeof id === "number" ? id - Number(first) : Number(id - BigInt(first));
}
