import { giveWay } from "../../concurrency/give-way.js";
import { idOf } from "../../db/ids.js";
import { markAppender } from "../../db/imports/staging.js";
import { keysOf } from "../../db/keys/rows-by-id.js";
import type { Integer } from "../../values/value.js";
import { cascade } from "./cascade.js";
import { COPIED, KEPT, SPARED, UNTOUCHED, WRITTEN } from "./key-states.js";
import type { KeyedRows } from "./keyed-rows.js";
import type { Mentions } from "./mentions.js";
import { Spared } from "./rejections.js";

const ROWS_AT_ONCE = 10_000;

/** What a file of the whole stock has left out of one dataset. */
export interface LeftOut {
  /** How many live rows no record has named. */
  unnamed: number;
  readonly spared: Spared;
}

/**
 * Ends a run in one dataset, by marking the live rows that it has changed or removed. A `SYNC` removes the rows that
 * its file does not name only if it `removes`. Parents must be swept before their children.
 */
export async function sweep(mentions: Mentions, removes: boolean, signal: AbortSignal): Promise<LeftOut> {
  const { staged } = mentions;
  const { engine, table } = staged.space;
  const leftOut = { unnamed: 0, spared: new Spared() };
  const [changes, removals] = (["changed", "removed"] as const).map((kind) =>
    markAppender(engine, staged.written.runId, table, kind),
  );
  // Children that the file leaves out go by themselves, but not those that were spared or that it cannot name.
  const followers = mentions.descendants.filter((child) => child.staged.hasSpared || child.staged.role === "changes");
  try {
    for (let from = 0; from < staged.states.liveCount; from += ROWS_AT_ONCE) {
      signal.throwIfAborted();
      const { changed, removed, absent } = sortRows(staged, from, removes, leftOut);
      await changes.append(changed);
      await removals.append(removed);
      if (absent.length > 0 && followers.length > 0) {
        const keys = await keysOf(engine, table, absent);
        for (const child of followers) {
          for (const key of keys) child.follow(key, "unsent");
          await cascade(child);
        }
      }
      await giveWay();
    }
  } finally {
    await changes.flush().finally(() => removals.flush());
  }
  return leftOut;
}

/** Sorts some of the live rows by the mark that they need, and counts them. `absent` are those that a `SYNC` removes. */
function sortRows(staged: KeyedRows, from: number, removes: boolean, leftOut: LeftOut) {
  const { states, role, counts, populatedRuns } = staged;
  const [changed, removed, absent]: Integer[][] = [[], [], []];
  for (let live = from, to = Math.min(from + ROWS_AT_ONCE, states.liveCount); live < to; live++) {
    const state = states.stateOfLive(live);
    if (state === KEPT || state === COPIED || (state === UNTOUCHED && role === "changes")) continue;
    const { runId, ordinal } = states.rowOfLive(live);
    const id = idOf(runId, ordinal);
    if (staged.startsFrom(runId)) {
      if (state === UNTOUCHED) continue;
      (state === WRITTEN ? changed : removed).push(id);
      counts[populatedRuns.has(runId) ? "retiredPopulated" : "retired"]++;
      continue;
    }
    if (state === SPARED) leftOut.spared.add(id);
    else if (state !== WRITTEN) leftOut.unnamed++;
    if (role === "replaces") {
      if (state !== WRITTEN) removed.push(id);
    } else if (state === WRITTEN) {
      changed.push(id);
      counts.retired++;
    } else if (state !== SPARED && removes) {
      removed.push(id);
      absent.push(id);
      counts.retired++;
      counts.deleted++;
    }
  }
  return { changed, removed, absent };
}
