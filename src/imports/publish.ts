import { addLedgerEntries } from "../db/imports/ledger.js";
import type { StagedEntry } from "../db/imports/pending.js";
import { closeRun } from "../db/imports/runs.js";
import { changeStatus, type Expectation, NOTHING_WAITS, type StatusChange } from "../db/imports/update.js";
import type { Db } from "../db/tables.js";
import type { Webhook } from "../settings/webhooks.js";

export interface Publication {
  readonly importId: number;
  readonly runId: number;
  /** The number of the transaction, from `inSequence`. */
  readonly seq: number;
  readonly entries: readonly StagedEntry[];
}

/**
 * Makes a run's staged rows live, at the end of the run or when a person approves it. It touches no row. Resolves to
 * false, having changed nothing, if the import is no longer as expected.
 */
export async function publish(
  db: Db,
  webhooks: readonly Webhook[],
  { importId, runId, seq, entries }: Publication,
  expected: Expectation,
  change: StatusChange,
): Promise<boolean> {
  const landed = { finished_at: Date.now(), ...change, ...NOTHING_WAITS, published_seq: seq };
  if (!(await changeStatus(db, webhooks, importId, { ...expected, run: runId }, landed))) return false;
  await addLedgerEntries(
    db,
    entries.map(({ revision: _, ...entry }) => ({ ...entry, import_id: importId, published_seq: seq })),
  );
  await closeRun(db, runId);
  return true;
}
