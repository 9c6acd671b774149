import { countReplaceable, readDatasetState } from "../db/imports/ledger.js";
import type { StagedEntry } from "../db/imports/pending.js";
import type { Db } from "../db/tables.js";
import { ImportFailure } from "../messages/errors.js";
import { counted } from "../messages/message.js";
import type { ImportPlan } from "../pipeline/import-plan.js";
import { isWholeStock } from "../settings/modes.js";
import { datasetsOf } from "../settings/settings.js";
import type { StagedRows, Staging } from "../sinks/staged-rows.js";

/** The ledger's entries for a run. What a `REPLACE` removes is known only now, since other imports may have landed meanwhile. */
export async function ledgerEntries(
  db: Db,
  staging: Staging,
  plan: ImportPlan,
  staged: readonly StagedRows[],
): Promise<StagedEntry[]> {
  const own = datasetsOf(plan.layout.provider);
  const entries = [];
  for (const { table, counts, rows } of staged) {
    const { dataset } = table;
    if (!own.includes(dataset) && counts.deleted === 0) continue;
    if ((await readDatasetState(db, table)).revision !== table.revision) {
      const text = `A type or the key of ${dataset.name} was changed while this server ran with the earlier settings. Restart it, and send the file again.`;
      throw new ImportFailure("INTERRUPTED", text);
    }
    const replaces = plan.mode === "REPLACE" && own.includes(dataset);
    if (isWholeStock(plan.mode) && own.includes(dataset)) {
      const before = await countReplaceable(db, table, staging.providerId);
      const after = replaces ? counts.added : before + counts.added - counts.retired;
      const { maxShrink = 1 } = plan.options;
      if (before > 0 && (before - after) / before > maxShrink) {
        const text = `The file has ${counted(after, "row")} of ${dataset.name} where ${before} are live, a loss past maxShrink, which is ${maxShrink}. Check that it is not cut off.`;
        throw new ImportFailure("TOO_MUCH_SHRINK", text, { dataset: dataset.name });
      }
      if (replaces) counts.deleted += before - counts.resent;
    }
    entries.push({
      revision: table.revision,
      run_id: staging.runId,
      dataset_id: table.id,
      provider_id: staging.providerId,
      replaces: Number(replaces),
      populated: Number(plan.populates !== undefined),
      keyed: Number(dataset.key.length > 0),
      written: rows.count,
      added: counts.added,
      retired: counts.retired,
      retired_populated: counts.retiredPopulated,
      inserted: counts.inserted,
      updated: counts.updated,
      deleted: counts.deleted,
    });
  }
  return entries;
}
