import type { Batch } from "../pipeline/batch.js";
import type { Draft } from "../pipeline/draft.js";

const isBroken = ({ notes }: Draft): boolean =>
  notes?.some(({ code }) => code === "TOO_FEW_CELLS" || code === "BAD_QUOTE") ?? false;

/** Watches for records that end in the middle of one, as those of a file that was cut off do. */
export class BrokenEnd {
  private count = 0;
  private last: Draft | undefined;

  add({ records, grid }: Batch): void {
    for (const record of records) if (isBroken(record)) this.count++;
    if (grid || records.length > 0) this.last = records.at(-1);
  }

  /** The line of the last record, if it alone is incomplete. Where others are too, that is the sender's habit. */
  get line(): number | undefined {
    return this.count === 1 && this.last && isBroken(this.last) ? this.last.line : undefined;
  }
}
