import { inSequence, readDatasetState } from "../db/imports/ledger.js";
import type { PendingImport, StagedEntry } from "../db/imports/pending.js";
import { findImport, type ImportRecord } from "../db/imports/records.js";
import { refuseOrphans } from "../db/keys/dependents.js";
import type { Db } from "../db/tables.js";
import { RequestError } from "../messages/errors.js";
import { message } from "../messages/message.js";
import type { ImportPlan } from "../pipeline/import-plan.js";
import { lacksColumn } from "../reports/lacks-column.js";
import { loadedStatus, type Report, toImport } from "../reports/report.js";
import type { Webhook } from "../settings/webhooks.js";
import { endImport } from "./failure.js";
import { type Place, supersededMessage, supersedes } from "./order.js";
import { publish } from "./publish.js";
import type { Services } from "./services.js";

export function needsReview({ layout: { provider } }: ImportPlan, { checks, summary }: Report): boolean {
  const isUnusual = checks.length > 0 || lacksColumn(summary);
  return provider.review === "always" || (provider.review === "unusual" && isUnusual);
}

export const waitsBehind = (heldId: number): string =>
  `Import ${heldId} of this provider is held for review, and later files wait behind it.`;

/** Says in a queued import's report why it does not run. */
export function markWaiting(report: Report, heldId: number): void {
  const example = message("INFO", "AWAITS_REVIEW", waitsBehind(heldId));
  report.waitsFor = String(heldId);
  report.summary.push({ severity: example.severity, code: example.code, count: 1, example });
}

export const decisionBy = (name: string) => ({ decided_by: name, decided_at: Date.now() });

/** Publishes a held import. Nothing of its provider has landed since it was staged, so its counts still hold. */
export function approveImport({ store, settings }: Services, id: number, by: string): Promise<void> {
  const { engine, tables } = store;
  const refuse = (reason: string) => new RequestError("CONFLICT", `Import ${id} cannot be approved: ${reason}`);
  return inSequence(engine, async (db, seq) => {
    const record = (await findImport(db, id)) as ImportRecord;
    const { status, staged, run_id: runId } = record;
    if (status !== "HELD" || staged === null || runId === null)
      throw refuse(`it is ${status}, and only a HELD import waits for approval.`);
    const entries = JSON.parse(staged) as StagedEntry[];
    for (const { dataset_id, revision } of entries) {
      const table = tables.find((one) => one.id === dataset_id);
      if (table && (await readDatasetState(db, table)).revision === revision) continue;
      const name = table?.dataset.name ?? "its dataset";
      throw refuse(`a type or the key of ${name} has changed since it was read. Decline it, and send the file again.`);
    }
    const approved = { status: loadedStatus(toImport(record)), ...decisionBy(by) };
    if (!(await publish(db, settings.webhooks, { importId: id, runId, seq, entries }, { status: ["HELD"] }, approved)))
      throw refuse("it was declined a moment ago.");
    await refuseOrphans(db, store, runId, refuse);
  });
}

/** Cancels the provider's held import, if this later one takes its place. Recovery then clears its rows. */
export async function supersedeHeld(
  db: Db,
  webhooks: readonly Webhook[],
  held: PendingImport | undefined,
  own: Pick<Place, "id" | "mode">,
): Promise<void> {
  if (held && supersedes(own, held))
    await endImport(db, webhooks, held.id, { status: ["HELD"] }, supersededMessage(own.id), "CANCELLED");
}
