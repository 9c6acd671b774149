import type { Carried } from "../values/value.js";

/** How many characters of a text the checks see. */
export const TEXT_START = 200;

const MOST_ROWS = 1024;
const LEAST_ROWS = 128;
const MOST_CELLS = 40_000;

export interface SampledRow {
  /** A value for each column. Of a long text, only its start. */
  readonly values: readonly Carried[];
  /** The whole length of each text that was cut, by its position. */
  readonly lengths?: ReadonlyMap<number, number>;
}

/**
 * A random row from each of many equal stretches of an import, in order. When it is full, the stretches double, so a
 * million rows cost a few thousand looks. The same rows always give the same sample.
 */
export class RowSample {
  /** How many rows have been offered. */
  count = 0;
  rows: SampledRow[] = [];
  private readonly room: number;
  private stretch = 1;
  private next = 0;
  private seed = 1;

  constructor(width: number) {
    this.room = 2 * Math.floor(Math.min(MOST_ROWS, Math.max(LEAST_ROWS, MOST_CELLS / width)) / 2);
  }

  /** Offers so many more rows. `read` is asked only for those that are taken. */
  offer(count: number, read: (index: number) => Carried[]): void {
    const first = this.count;
    this.count += count;
    while (this.next < this.count) {
      this.rows.push(detached(read(this.next - first)));
      if (this.rows.length === this.room) this.halve();
      this.next = this.rows.length * this.stretch + this.below(this.stretch);
    }
  }

  private halve(): void {
    const { rows } = this;
    this.rows = Array.from({ length: rows.length / 2 }, (_, pair) => rows[pair * 2 + this.below(2)]);
    this.stretch *= 2;
  }

  /** A number from Lehmer's generator. */
  private below(limit: number): number {
    this.seed = (this.seed * 48_271) % 0x7fff_ffff;
    return Math.floor((this.seed / 0x7fff_ffff) * limit);
  }
}

/** A copy of as much of a text as the checks see. */
export const startOf = (text: string): string => Buffer.from(text.slice(0, TEXT_START)).toString();

/** V8 makes a slice this long a view, which would keep its whole chunk of the file alive. */
const SHORTEST_VIEW = 13;

function detached(values: Carried[]): SampledRow {
  let lengths: Map<number, number> | undefined;
  for (let at = 0; at < values.length; at++) {
    const value = values[at];
    if (typeof value !== "string" || value.length < SHORTEST_VIEW) continue;
    if (value.length > TEXT_START) {
      values[at] = startOf(value);
      lengths = (lengths ?? new Map()).set(at, value.length);
    } else {
      // Joining makes a copy, and is far quicker than `startOf`.
      values[at] = ` ${value}`.slice(1);
    }
  }
  return { values, lengths };
}
