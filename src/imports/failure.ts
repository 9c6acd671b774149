import { findImport } from "../db/imports/records.js";
import { changeStatus, type Expectation, NOTHING_WAITS } from "../db/imports/update.js";
import { storageCause } from "../db/storage-error.js";
import type { Db } from "../db/tables.js";
import { ImportFailure } from "../messages/errors.js";
import type { Log } from "../messages/log.js";
import { type Message, message } from "../messages/message.js";
import type { Report } from "../reports/report.js";
import type { Webhook } from "../settings/webhooks.js";

/** What a client is told of an error that ended an import. One that was not expected is logged whole, and masked. */
export function failureOf(error: unknown, log: Log | undefined, fields: object): Message {
  if (error instanceof ImportFailure) return error.detail;
  log?.error({ ...fields, err: error }, "import failed");
  const cause = storageCause(error);
  return cause
    ? message("ERROR", "STORAGE_FAILED", `${cause} Nothing was loaded. Send the file again once that is mended.`)
    : message("ERROR", "INTERNAL_ERROR", "The server failed, and its log has the cause. Nothing was loaded.");
}

export const interrupted = (): ImportFailure =>
  new ImportFailure(
    "INTERRUPTED",
    "The server that ran this import stopped before its end, so nothing was loaded. Send the file again.",
  );

export const senderLeft = (): ImportFailure =>
  new ImportFailure(
    "INTERRUPTED",
    "The connection was lost before the answer, so nothing was loaded. Send the file again, with the option background if it takes long.",
  );

/** Ends an import that has no run to do that, and lets go of whatever messages it had. */
export async function endImport(
  db: Db,
  webhooks: readonly Webhook[],
  id: number,
  expected: Expectation,
  error: Message,
  status: "FAILED" | "CANCELLED" = "FAILED",
): Promise<boolean> {
  const record = await findImport(db, id);
  if (!record) return false;
  const summary = [{ severity: error.severity, code: error.code, count: 1, example: error }];
  const report = JSON.stringify({ ...(JSON.parse(record.report) as Report), error, summary });
  return changeStatus(db, webhooks, id, expected, {
    ...NOTHING_WAITS,
    status,
    report,
    run_id: null,
    finished_at: Date.now(),
  });
}
