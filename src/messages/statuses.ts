import type { ImportStatus } from "../generated/schema.js";
import { RequestError } from "./errors.js";

interface Status {
  /** What an import may become from here. */
  readonly next: readonly ImportStatus[];
  /** `working` goes on by itself, `held` waits for a person, and `dropped` has changed no row. */
  readonly stage: "working" | "held" | "landed" | "reverted" | "dropped";
}

/** Every status of an import. The database makes no change of status that is not listed here. */
export const STATUSES: Readonly<Record<ImportStatus, Status>> = {
  QUEUED: { stage: "working", next: ["RUNNING", "FAILED", "CANCELLED"] },
  RUNNING: { stage: "working", next: ["QUEUED", "HELD", "SUCCEEDED", "WARNED", "FAILED", "CANCELLED", "DUPLICATE"] },
  HELD: { stage: "held", next: ["SUCCEEDED", "WARNED", "CANCELLED"] },
  SUCCEEDED: { stage: "landed", next: ["REVERTED"] },
  WARNED: { stage: "landed", next: ["REVERTED"] },
  FAILED: { stage: "dropped", next: [] },
  CANCELLED: { stage: "dropped", next: [] },
  DUPLICATE: { stage: "dropped", next: [] },
  REVERTED: { stage: "reverted", next: [] },
};

export const STATUS_NAMES = Object.keys(STATUSES) as ImportStatus[];

export const statusesIn = (...stages: Status["stage"][]): ImportStatus[] =>
  STATUS_NAMES.filter((name) => stages.includes(STATUSES[name].stage));

export const statusesBefore = (status: ImportStatus): ImportStatus[] =>
  STATUS_NAMES.filter((name) => STATUSES[name].next.includes(status));

/** Whether waiting for an import is over. It is for a held one, since only a person moves that on. */
export const isFinished = (status: ImportStatus): boolean => STATUSES[status].stage !== "working";

export function refuseUnlessHeld({ id, status }: { id: string; status: ImportStatus }): void {
  if (status === "HELD") return;
  throw new RequestError(
    "CONFLICT",
    `Import ${id} cannot be declined: it is ${status}, and only a HELD import waits for that.`,
  );
}
