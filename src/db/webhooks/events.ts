import { randomUUID } from "node:crypto";
import type { ImportStatus } from "../../generated/schema.js";
import type { EventType, Webhook } from "../../settings/webhooks.js";
import { findImport } from "../imports/records.js";
import type { Db } from "../tables.js";

interface Event {
  readonly type: EventType;
  readonly providerId: number;
  readonly importId?: number;
  readonly data: object;
}

const EVENT_OF: Partial<Record<ImportStatus, EventType>> = {
  SUCCEEDED: "import.landed",
  WARNED: "import.landed",
  HELD: "import.held",
  FAILED: "import.failed",
  CANCELLED: "import.cancelled",
  REVERTED: "import.reverted",
};

const RECORD_COUNTS = ["recordCount", "rejectedCount", "warnedCount", "skippedCount", "unmatchedCount"] as const;
const ROW_COUNTS = ["rowCount", "insertedCount", "updatedCount", "unchangedCount", "deletedCount"] as const;

/** The part of an import's report that an event tells. Its texts stay out, since they can quote a cell. */
type Told = Record<(typeof RECORD_COUNTS | typeof ROW_COUNTS)[number], number> & {
  datasets: string[];
  files: { name: string; archive?: string }[];
  error?: { code: string };
};

/** Writes a delivery for each receiver that wants the event. Call it in the transaction that makes the event true. */
export async function recordEvent(db: Db, webhooks: readonly Webhook[], event: Event): Promise<void> {
  const { type, providerId, importId, data } = event;
  const receivers = webhooks.filter(({ events }) => events.includes(type));
  if (receivers.length === 0) return;
  const now = new Date();
  const shared = {
    event_id: `msg_${randomUUID().replaceAll("-", "")}`,
    type,
    provider_id: providerId,
    import_id: importId,
    body: JSON.stringify({ type, timestamp: now, data }),
    status: "PENDING" as const,
    created_at: now.getTime(),
    next_at: 0,
  };
  const deliveries = receivers.map(({ key, url }) => ({ ...shared, receiver: key, url: url.shown }));
  await db.insertInto("intake_deliveries").values(deliveries).execute();
}

/** Records the event of an import that has just got this status, if there is one and a receiver wants it. */
export async function recordImportEvent(
  db: Db,
  webhooks: readonly Webhook[],
  importId: number,
  status: ImportStatus,
): Promise<void> {
  const type = EVENT_OF[status];
  if (!type || !webhooks.some(({ events }) => events.includes(type))) return;
  const record = await findImport(db, importId);
  if (!record || record.dry_run) return;
  const report = JSON.parse(record.report) as Told;
  const changedNothing = status === "FAILED" || status === "CANCELLED";
  const data = {
    id: String(importId),
    provider: record.provider_name,
    status,
    mode: record.mode,
    datasets: report.datasets,
    fileName: report.files[0]?.archive ?? report.files[0]?.name,
    ...Object.fromEntries(RECORD_COUNTS.map((name) => [name, report[name]])),
    ...Object.fromEntries(ROW_COUNTS.map((name) => [name, changedNothing ? 0 : report[name]])),
    errorCode: report.error?.code,
  };
  await recordEvent(db, webhooks, { type, providerId: record.provider_id, importId, data });
}
