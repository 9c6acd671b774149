import type { Store } from "../db/store.js";
import type { Spool } from "../files/spool.js";
import type { Log } from "../messages/log.js";
import type { Import, Report } from "../reports/report.js";
import type { Settings } from "../settings/settings.js";
import type { Layouts } from "./layouts.js";
import type { Opening } from "./opening.js";

/** What imports and queries work with. A reload makes new ones, and work that has begun keeps those that it had. */
export interface Services {
  readonly settings: Settings;
  readonly store: Store;
  readonly layouts: Layouts;
  readonly spool: Spool;
  readonly log: Log;
  /** This process, as the database knows it. */
  readonly leaseId: string;
  /** Sees to it that a provider's queued imports get to run, also in a process that has no queue of its own. */
  runQueued(providerId: number, signal?: AbortSignal): Promise<void>;
  /** Told of each import that this process has run to its end. */
  onEnd(ended: Import, providerId: number): void;
}

/** One attempt at an import. */
export interface RunContext {
  readonly importId: number;
  readonly runId: number;
  readonly providerId: number;
  readonly controller: AbortController;
  readonly opening: Promise<Opening>;
  /** Set if it comes from the queue, which has waited for its turn and keeps its files. */
  readonly isJob: boolean;
  /** Set for a job that goes back in the queue if the database is lost. */
  readonly mayRunAgain?: boolean;
  /** Set for a job that was interrupted before. */
  readonly isRunAgain?: boolean;
  readonly onProgress?: (report: Report) => void;
}
