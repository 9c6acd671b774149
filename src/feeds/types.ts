// The library exports these, so nothing here may lead to the types of a database driver.

export interface FetchOptions {
  /** Only this provider's inbox. */
  readonly provider?: string;
  /** Takes an inbox's newest files again if they failed, as after its settings were mended. */
  readonly retry?: boolean;
  /** Stops the looking. An import that has begun goes on. */
  readonly signal?: AbortSignal;
}

/** What one look into a provider's inbox came to. */
export interface Fetched<Imported> {
  readonly provider: string;
  /** The inbox's address, without credentials. */
  readonly from: string;
  /** One for each file that was taken, oldest first. */
  readonly imports: readonly Imported[];
  /** The names of new or changed files that were left for a later look. */
  readonly waiting: readonly string[];
  /** Old files with the whole stock that a first look passed over. */
  readonly passedOverCount: number;
  /** Why the look failed, if it did. */
  readonly error?: string;
}

/** `schema.graphql` describes each field under `Inbox`. */
export interface InboxStatus {
  readonly from: string;
  readonly error?: string;
  readonly lookedAt?: string;
  readonly nextLookAt?: string;
  readonly waitingCount: number;
}

/** How a provider's feed is doing. `schema.graphql` describes each field under `Provider`. */
export interface FeedStatus {
  readonly latestImportId?: string;
  readonly deliveredAt?: string;
  readonly nextDue?: string;
  readonly late: boolean;
  readonly failing: boolean;
  readonly heldCount: number;
  readonly inbox?: InboxStatus;
}
