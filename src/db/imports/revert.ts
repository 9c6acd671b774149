import { RequestError } from "../../messages/errors.js";
import type { Webhook } from "../../settings/webhooks.js";
import type { Table } from "../dataset-table.js";
import { refuseOrphans } from "../keys/dependents.js";
import type { Store } from "../store.js";
import { type Db, KEPT } from "../tables.js";
import { inSequence, readSince } from "./ledger.js";
import { findHeld } from "./pending.js";
import { lockProvider } from "./providers.js";
import { findImport, type ImportRecord } from "./records.js";
import { changeStatus } from "./update.js";

const conflict = (id: number, reason: string) =>
  new RequestError("CONFLICT", `Import ${id} cannot be reverted: ${reason}`);

/** Takes an import out of the ledger. No row is touched, so what it displaced is live again at once. */
export function revertImport(store: Store, webhooks: readonly Webhook[], id: number): Promise<void> {
  const { engine, tables } = store;
  return inSequence(engine, async (db, seq) => {
    const record = (await findImport(db, id)) as ImportRecord;
    const refusal = await refusalOf(db, tables, record);
    if (refusal) throw refusal;
    const running = await lockProvider(db, record.provider_id, null);
    if (running !== undefined)
      throw conflict(id, `import ${running} of its provider is running. Wait for it, or cancel it.`);

    await db.updateTable("intake_parts").set({ reverted_seq: seq }).where("run_id", "=", record.run_id).execute();
    await refuseOrphans(db, store, Number(record.run_id), (reason) => conflict(id, reason));
    await changeStatus(db, webhooks, id, {}, { status: "REVERTED", reverted_at: Date.now() });
  });
}

/** Whether each import could be reverted, once nothing of its provider is running. */
export async function areRevertible({ engine, tables }: Store, ids: readonly number[]): Promise<boolean[]> {
  const answers = [];
  for (const id of ids) {
    const record = await findImport(engine.read, id);
    answers.push(record !== undefined && !(await refusalOf(engine.read, tables, record)));
  }
  return answers;
}

async function refusalOf(db: Db, tables: readonly Table[], record: ImportRecord): Promise<RequestError | undefined> {
  const { id } = record;
  if (record.status === "REVERTED") return conflict(id, "it already was.");
  if (record.published_seq == null) {
    return conflict(
      id,
      record.dry_run ? "it was a dry run, which changed nothing." : `it is ${record.status}, and has changed nothing.`,
    );
  }
  const parts = await db.selectFrom("intake_parts").selectAll().where("run_id", "=", record.run_id).execute();
  if (parts.length === 0) return conflict(id, "its documents went to a target, which cannot take them back.");
  if (parts.some((part) => part.displaced_pruned !== KEPT || part.rows_pruned !== KEPT)) {
    return new RequestError(
      "STATE_GONE",
      `Import ${id} cannot be reverted: it is older than the history that is kept (keepImports), and the rows before it were pruned.`,
    );
  }
  const held = await findHeld(db, record.provider_id);
  if (held) return conflict(id, `import ${held.id} of its provider is held for review. Approve or decline that first.`);
  const since = await readSince(db, record.provider_id, record.published_seq);
  const isPlainAppend = parts.every(({ keyed, replaces }) => !keyed && !replaces);
  if (since.newest !== undefined && !(isPlainAppend && since.allPlainAppends)) {
    return conflict(id, `later imports of its provider build on it. Revert import ${since.newest} first.`);
  }
  const rekeyed = tables.find(
    ({ id: datasetId, dataset, keyedAt }) =>
      dataset.key.length > 0 &&
      parts.some(
        (part) => part.dataset_id === datasetId && part.published_seq <= keyedAt && part.updated + part.deleted > 0,
      ),
  );
  if (rekeyed)
    return conflict(
      id,
      `the key of ${rekeyed.dataset.name} has changed since, and the rows before it may not fit. Send the earlier file again.`,
    );
  return undefined;
}
