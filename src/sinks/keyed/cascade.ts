import { findKeysUnder, type Key } from "../../db/rows/by-key.js";
import { Entry, identityOf, type KeyedRows } from "./keyed-rows.js";

const PAGE = 5000;

/** Removes the stored rows of a descendant dataset whose keys begin with one of the deleted keys. */
export async function cascade(staged: KeyedRows, deleted: readonly Key[], file: number): Promise<void> {
  for (let after: Key | undefined; ; ) {
    await staged.flush();
    const keys = await findKeysUnder(staged.space, deleted, PAGE, after);
    if (keys.length === PAGE && deleted.length > 1) {
      const half = Math.ceil(deleted.length / 2);
      await cascade(staged, deleted.slice(0, half), file);
      return cascade(staged, deleted.slice(half), file);
    }
    // Keys that the batch itself holds have already followed their parents, in file order.
    const unique = new Map(keys.map((key) => [identityOf(key), key]));
    const entries = [...unique]
      .filter(([identity]) => !staged.entries.has(identity))
      .map(([, key]) => new Entry(staged, key));
    await staged.load(entries);
    const present = entries.filter(({ values, isSpared }) => values !== undefined || isSpared);
    for (const entry of present) Object.assign(entry, { values: undefined, isSpared: false });
    await staged.store(present, file);
    if (keys.length < PAGE) return;
    after = keys[PAGE - 1];
  }
}
