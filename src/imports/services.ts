import type { Store } from "../db/store.js";
import type { Spool } from "../files/spool.js";
import type { Log } from "../messages/log.js";
import type { Import } from "../reports/report.js";
import type { Settings } from "../settings/settings.js";
import type { Layouts } from "./layouts.js";

/** What every import in a process shares. */
export interface Services {
  readonly settings: Settings;
  readonly store: Store;
  readonly layouts: Layouts;
  readonly spool: Spool;
  readonly log: Log;
  /** This process, as the database knows it. */
  readonly leaseId: string;
  /** Told of each import that this process has run to its end. */
  onEnd(ended: Import, providerId: number): void;
}
