import type { Generated } from "kysely";

export interface FeedTables {
  /** A provider that has an inbox or a schedule. */
  intake_feeds: {
    provider_id: number;
    /** When a schedule was first seen, from which a feed that never delivered is due. */
    expected_at: number | null;
    /** The delivery, or `expected_at`, after which the feed was last announced as late. */
    late_after: number | null;
    /** Stands for the inbox's address and patterns, once it has had its first look. */
    source: string | null;
    /** The process that is looking into the inbox. */
    owner_id: string | null;
    looked_at: number | null;
    next_look_at: Generated<number>;
    /** Looks that have failed in a row, and why the last one did. */
    failures: Generated<number>;
    error: string | null;
    /** Files that the last look left for later. */
    waiting: Generated<number>;
  };
  /** The files that an inbox has shown. A version is whatever its transport tells a change by. */
  intake_inbox_files: {
    provider_id: number;
    name: string;
    seen_version: string;
    /** When that version was first seen, by the database's clock. */
    seen_at: number;
    /** The last version that became an import or was passed over. */
    taken_version: string | null;
    /** Its time, its size and, unless it was passed over, its hash. Null if it could not be read. */
    taken_content: string | null;
    import_id: number | null;
    /** The process that fetched it for that import, and so has it in its spool. */
    fetched_by: string | null;
    /** How many more imports that version may get, if ours is the fault that it does not load. */
    retries: Generated<number>;
  };
}
