import type { ImportRecord } from "../db/imports/records.js";
import { KEPT } from "../db/tables.js";
import type { Check, ImportMode, ImportStatus, MessageCode, Severity } from "../generated/schema.js";
import type { Message } from "../messages/message.js";
import { STATUSES } from "../messages/statuses.js";
import type { SampleRow } from "../pipeline/draft.js";
import type { Layout } from "../pipeline/layout.js";
import { newReading, type Reading } from "../pipeline/read-file.js";
import type { Suggestion } from "../pipeline/suggest/matcher.js";
import { datasetsOf } from "../settings/settings.js";

export interface MessageGroup {
  severity: Severity;
  code: MessageCode;
  dataset?: string;
  column?: string;
  count: number;
  example: Message;
}

export interface RowCounts {
  insertedCount: number;
  updatedCount: number;
  unchangedCount: number;
  deletedCount: number;
}

/** What reading an import's files has found so far. `schema.graphql` describes each field. */
export interface Report extends RowCounts {
  providerName: string;
  datasets: string[];
  columns: string[];
  recordCount: number;
  rowCount: number;
  rejectedCount: number;
  warnedCount: number;
  skippedCount: number;
  unmatchedCount: number;
  totalBytes?: number;
  processedBytes: number;
  files: Reading[];
  suggestions?: Suggestion[];
  summary: MessageGroup[];
  sample: SampleRow[];
  error?: Message;
  duplicateOf?: string;
  /** The held import that this one repeats, or is queued behind. */
  waitsFor?: string;
  /** What is unusual about it. With `review: unusual`, any finding holds the import. */
  checks: Check[];
}

export interface Import extends Report {
  id: string;
  provider: string;
  status: ImportStatus;
  mode: ImportMode;
  dryRun: boolean;
  createdAt: string;
  startedAt?: string;
  finishedAt?: string;
  revertedAt?: string;
  decidedBy?: string;
  decidedAt?: string;
  /** Under which its messages and rejected records are filed, while they are kept. @internal */
  runId?: number;
}

export const NO_ROWS: RowCounts = { insertedCount: 0, updatedCount: 0, unchangedCount: 0, deletedCount: 0 };

export function newReport({ provider, schemaless }: Layout, files: readonly { name: string; size?: number }[]): Report {
  const datasets = schemaless ? [] : datasetsOf(provider);
  const isSized = files.every(({ size }) => size !== undefined);
  return {
    providerName: provider.name,
    datasets: datasets.map(({ name }) => name),
    columns: datasets[0]?.columns.map(({ name }) => name) ?? [],
    recordCount: 0,
    rowCount: 0,
    rejectedCount: 0,
    warnedCount: 0,
    skippedCount: 0,
    unmatchedCount: 0,
    ...NO_ROWS,
    totalBytes: isSized ? files.reduce((sum, { size = 0 }) => sum + size, 0) : undefined,
    processedBytes: 0,
    files: files.map(({ name }) => newReading(name)),
    summary: [],
    sample: [],
    checks: [],
  };
}

export const loadedStatus = ({ summary }: Report): ImportStatus =>
  summary.some(({ severity }) => severity !== "INFO") ? "WARNED" : "SUCCEEDED";

/** A stored time as callers see it. Null and 0 both mean that there is none. */
export const isoTime = (milliseconds?: number | null): string | undefined =>
  milliseconds ? new Date(milliseconds).toISOString() : undefined;

export function toImport(record: ImportRecord): Import {
  const { status } = record;
  return {
    // Format 1 had no checks.
    checks: [],
    ...(JSON.parse(record.report) as Omit<Report, "checks">),
    ...(STATUSES[status].stage === "dropped" && { rowCount: 0, ...NO_ROWS }),
    id: String(record.id),
    provider: record.provider_name,
    status,
    mode: record.mode,
    dryRun: record.dry_run === 1,
    createdAt: new Date(record.created_at).toISOString(),
    startedAt: isoTime(record.started_at),
    finishedAt: isoTime(record.finished_at),
    revertedAt: isoTime(record.reverted_at),
    decidedBy: record.decided_by ?? undefined,
    decidedAt: isoTime(record.decided_at),
    runId: record.details_pruned === KEPT ? (record.run_id ?? undefined) : undefined,
  };
}
