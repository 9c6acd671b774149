import { endOfPage, readRows, sizesOf } from "../../db/keys/rows-by-id.js";
import type { Carried, Integer } from "../../values/value.js";
import type { Work } from "./apply-action.js";
import { COPIED } from "./key-states.js";
import type { KeyedRows } from "./keyed-rows.js";
import type { Mention } from "./mentions.js";

export const leavesColumnsOut = ({ record, action, steps }: Work): boolean =>
  !record.fate && action !== "delete" && steps.some(({ row }) => row.includes(undefined));

/** The values of the rows that some records update, for the columns that those records do not carry. */
export class OldValues {
  private readonly rows = new Map<KeyedRows, Map<Integer, readonly Carried[]>>();

  /** Cuts the work into slices whose old rows fit in memory. Each must be applied and stored before the next is asked for. */
  static async *inSlices(work: readonly Work[]): AsyncGenerator<{ slice: readonly Work[]; old: OldValues }> {
    const sizes = work.map(() => 0);
    for (const [staged, { ids, places }] of await rowsUpdatedBy(work)) {
      for (const [at, size] of (await sizesOf(staged.space.engine, staged.table, ids)).entries())
        sizes[places[at]] += size;
    }
    for (let from = 0, to = 0; from < work.length; from = to) {
      to = endOfPage(sizes, from);
      const slice = work.slice(from, to);
      const old = new OldValues();
      for (const [staged, { ids }] of await rowsUpdatedBy(slice)) {
        for (const { id, values } of await readRows(staged.space.engine, staged.table, ids))
          old.rowsOf(staged).set(id, values);
      }
      yield { slice, old };
    }
  }

  /**
   * The row with what it leaves out, from the row that its key has now, or else from the columns' defaults. It is a copy,
   * since the batch would otherwise keep the old values of every slice.
   */
  complete(mention: Mention, sent: readonly Carried[]): readonly Carried[] {
    if (!sent.includes(undefined)) return sent;
    const { of, staged } = mention;
    const entry = of.find(mention);
    const old = staged.exists(entry) ? this.rowsOf(staged).get(staged.idOf(entry)) : undefined;
    if (!old && staged.exists(entry)) throw new Error("A row that is to be updated is no longer in the database.");
    const { columns } = staged.table.dataset;
    const row = sent.map((value, at) => (value !== undefined ? value : old ? old[at] : (columns[at].default ?? null)));
    of.setRow(mention, row);
    return row;
  }

  /** Notes the row that a key was just given, in case a later record has the same key. */
  remember(mention: Mention, row: readonly Carried[]): void {
    const { of, staged } = mention;
    this.rowsOf(staged).set(staged.idOf(of.find(mention)), row);
  }

  private rowsOf(staged: KeyedRows): Map<Integer, readonly Carried[]> {
    const rows = this.rows.get(staged) ?? new Map();
    this.rows.set(staged, rows);
    return rows;
  }
}

/** For each dataset, the ids of the rows as they now are, and the place of the record that needs each. They can be read. */
async function rowsUpdatedBy(work: readonly Work[]): Promise<Map<KeyedRows, { ids: Integer[]; places: number[] }>> {
  const found = new Map<KeyedRows, { ids: Integer[]; places: number[] }>();
  const unwritten = new Set<KeyedRows>();
  for (const [place, one] of work.entries()) {
    if (!leavesColumnsOut(one)) continue;
    for (const { mention } of one.steps) {
      const { of, staged } = mention;
      const entry = of.find(mention);
      if (!staged.exists(entry)) continue;
      if (entry.state >= COPIED) unwritten.add(staged);
      const rows = found.get(staged) ?? { ids: [], places: [] };
      found.set(staged, rows);
      rows.ids.push(staged.idOf(entry));
      rows.places.push(place);
    }
  }
  for (const staged of unwritten) await staged.flush();
  return found;
}
