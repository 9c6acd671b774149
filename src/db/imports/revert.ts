import { RequestError } from "../../messages/errors.js";
import type { Webhook } from "../../settings/webhooks.js";
import type { Store } from "../store.js";
import { KEPT } from "../tables.js";
import { inSequence, readSince } from "./ledger.js";
import { findHeld } from "./pending.js";
import { lockProvider } from "./providers.js";
import { findImport } from "./records.js";
import { changeStatus } from "./update.js";

/** Takes an import out of the ledger. No row is touched, so what it displaced is live again at once. */
export function revertImport({ engine, tables }: Store, webhooks: readonly Webhook[], id: number): Promise<void> {
  const refuse = (reason: string) => new RequestError("CONFLICT", `Import ${id} cannot be reverted: ${reason}`);
  return inSequence(engine, async (db, seq) => {
    const record = await findImport(db, id);
    if (record?.status === "REVERTED") throw refuse("it already was.");
    if (record?.published_seq == null) {
      throw refuse(
        record?.dry_run
          ? "it was a dry run, which changed nothing."
          : `it is ${record?.status}, and has changed nothing.`,
      );
    }
    const parts = await db.selectFrom("intake_parts").selectAll().where("run_id", "=", record.run_id).execute();
    if (parts.length === 0) throw refuse("its documents went to a target, which cannot take them back.");
    if (parts.some((part) => part.displaced_pruned !== KEPT || part.rows_pruned !== KEPT)) {
      throw new RequestError(
        "STATE_GONE",
        `Import ${id} cannot be reverted: it is older than the history that is kept (keepImports), and the rows before it were pruned.`,
      );
    }
    const held = await findHeld(db, record.provider_id);
    if (held) throw refuse(`import ${held.id} of its provider is held for review. Approve or decline that first.`);
    const since = await readSince(db, record.provider_id, record.published_seq);
    const isPlainAppend = parts.every(({ keyed, replaces }) => !keyed && !replaces);
    if (since.newest !== undefined && !(isPlainAppend && since.allPlainAppends)) {
      throw refuse(`later imports of its provider build on it. Revert import ${since.newest} first.`);
    }
    const rekeyed = tables.find(
      ({ id: datasetId, dataset, keyedAt }) =>
        dataset.key.length > 0 &&
        parts.some(
          (part) => part.dataset_id === datasetId && part.published_seq <= keyedAt && part.updated + part.deleted > 0,
        ),
    );
    if (rekeyed)
      throw refuse(
        `the key of ${rekeyed.dataset.name} has changed since, and the rows before it may not fit. Send the earlier file again.`,
      );
    const running = await lockProvider(db, record.provider_id, null);
    if (running !== undefined) throw refuse(`import ${running} of its provider is running. Wait for it, or cancel it.`);

    await db.updateTable("intake_parts").set({ reverted_seq: seq }).where("run_id", "=", record.run_id).execute();
    await changeStatus(db, webhooks, id, {}, { status: "REVERTED", reverted_at: Date.now() });
  });
}
