import type { Generated } from "kysely";
import type { Integer } from "../../values/value.js";
import type { Flag } from "../tables.js";

/** What is left of a purged provider: its name, some counts, and the ids that the change feed has to take back. */
export interface PurgeTables {
  intake_purges: {
    id: Generated<number>;
    provider_id: number;
    /** The process that is working on it. */
    owner_id: string;
    /** Set if the provider has an inbox, which would take its old files again if it forgot them. */
    keeps_inbox: Flag;
    /** The number at which it took effect. Until then, all of the provider is still there. */
    seq: number | null;
    /** JSON: the runs whose rows, marks, messages and rejected records are to be deleted. */
    runs: Generated<string>;
    import_count: Generated<number>;
    finished_at: number | null;
  };
  /** What a purge did to one dataset. */
  intake_purged: {
    seq: number;
    dataset_id: number;
    provider_id: number;
    /** The number of the last publishing or reverting that was erased. */
    last_seq: number;
    /** The rows that were live. */
    row_count: number;
  };
  /** Ranges of the ids of a provider's rows that were live after `last_seq`. */
  intake_tombstones: { provider_id: number; dataset_id: number; last_seq: number; first_id: Integer; last_id: Integer };
}
