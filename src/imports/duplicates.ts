import { createHash } from "node:crypto";
import { findNewest, readDatasetState, readSince } from "../db/imports/ledger.js";
import type { Db } from "../db/tables.js";
import { type ImportPlan, isWholeStock } from "../pipeline/import-plan.js";
import type { Staging } from "../sinks/staged-rows.js";

/** Ends an import as `DUPLICATE`. Reference rows that another server loaded first have no import to point to. */
export class Duplicate extends Error {
  constructor(readonly of?: number) {
    super("This could only repeat what is already live.");
  }
}

/** Stands for the bytes, and for the options that bear on which rows they give. */
export function fingerprintOf({ options }: ImportPlan, hashes: readonly (string | undefined)[]): string {
  const { background: _background, dryRun: _dryRun, force: _force, mode = "APPEND", ...rest } = options;
  const settled = Object.entries({ ...rest, mode }).sort(([a], [b]) => (a < b ? -1 : 1));
  return createHash("sha256")
    .update(JSON.stringify([hashes, settled]))
    .digest("hex");
}

export async function refuseDuplicate(
  db: Db,
  { store, providerId }: Staging,
  plan: ImportPlan,
  fingerprint: string,
): Promise<void> {
  if (plan.populates && (await readDatasetState(db, store.tableOf(plan.populates))).populated) throw new Duplicate();
  const same = plan.options.force ? undefined : await findNewest(db, providerId, fingerprint);
  if (!same) return;
  const { types, provider } = plan.layout;
  const since = await readSince(db, providerId, same.published_seq);
  // What an action or a child does can depend on any row, and what a REPLACE leaves on every row.
  const isTouchy = isWholeStock(plan.mode) || types.some(({ actions, dataset }) => actions || dataset.parent);
  const mayDiffer = isTouchy ? since.added || since.displaced : plan.mode === "DELETE" ? since.added : since.displaced;
  // The ledger does not know what a target holds, so there any later import may have changed it.
  if (mayDiffer || (provider.target && (await findNewest(db, providerId))?.id !== same.id)) return;
  throw new Duplicate(same.id);
}
