import type { ImportStatus, ListedImport } from "../../src/client/browser.js";
import { count } from "../format.js";
import type { Tone } from "../parts/states.js";

export const STATUSES: Record<ImportStatus, [label: string, tone: Tone]> = {
  QUEUED: ["Waiting", "busy"],
  RUNNING: ["Loading", "busy"],
  HELD: ["Awaits review", "warn"],
  SUCCEEDED: ["Loaded", "good"],
  WARNED: ["Loaded with problems", "warn"],
  FAILED: ["Failed", "bad"],
  CANCELLED: ["Cancelled", "plain"],
  DUPLICATE: ["Already loaded", "plain"],
  REVERTED: ["Reverted", "plain"],
};

const isLoaded = (status: ImportStatus): boolean => status === "SUCCEEDED" || status === "WARNED";

export const isLive = ({ status, dryRun }: ListedImport): boolean => !dryRun && isLoaded(status);

export function Status({ of: { status, dryRun, processedBytes, totalBytes } }: { of: ListedImport }) {
  const [label, tone] = dryRun && isLoaded(status) ? ["Only tried", "plain"] : STATUSES[status];
  const share = status === "RUNNING" && totalBytes ? ` ${Math.floor((100 * processedBytes) / totalBytes)}%` : "";
  return <span class={`badge ${tone}`}>{label + share}</span>;
}

/** What an import did to the rows, such as "12 added, 3 removed". */
export function effectOf({ insertedCount, updatedCount, deletedCount, unchangedCount }: ListedImport): string {
  const parts = { added: insertedCount, changed: updatedCount, removed: deletedCount, unchanged: unchangedCount };
  const said = Object.entries(parts).flatMap(([verb, rows]) => (rows > 0 ? `${count(rows)}\u00a0${verb}` : []));
  return said.join(", ") || "No rows changed";
}
