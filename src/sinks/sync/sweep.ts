import { keysOf, liveIds } from "../../db/keys/live-ranges.js";
import { cascade } from "../keyed/cascade.js";
import type { KeyedRows } from "../keyed/keyed-rows.js";
import { ABSENT, REWRITTEN } from "./row-fates.js";

/**
 * Ends a `SYNC`: retires the live rows that it has rewritten and, if it `removes`, those that its file does not name.
 * It gives the number of the latter. Parents must come before their children.
 */
export async function sweep(datasets: readonly KeyedRows[], removes: boolean, signal: AbortSignal): Promise<number> {
  let unnamed = 0;
  for (const staged of datasets) {
    const { fates, space, counts } = staged;
    if (!fates) continue;
    const descendants = datasets.filter((other) => other.descendsFrom(staged));
    for await (const ids of liveIds(space)) {
      signal.throwIfAborted();
      const absent = ids.filter((id) => fates.get(id) === ABSENT);
      unnamed += absent.length;
      await staged.retire(ids.filter((id) => fates.get(id) === REWRITTEN));
      if (!removes || absent.length === 0) continue;
      await staged.retire(absent);
      counts.deleted += absent.length;
      // Children that the file leaves out go by themselves, but not those that were spared or that it cannot name.
      const followers = descendants.filter((child) => child.hasSpared || !child.fates);
      const keys = followers.length > 0 ? await keysOf(space.engine, space.table, absent) : [];
      for (const child of followers) await cascade(child, keys, 0);
    }
  }
  return unnamed;
}
