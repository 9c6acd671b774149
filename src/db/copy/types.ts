// The library exports these, so they lead to no driver's types.

export interface CopyProgress {
  /** The table that is being worked on. */
  readonly table: string;
  /** The rows of all tables, history and messages included. Each is first copied and then verified. */
  readonly totalRows: number;
  readonly copiedRows: number;
  readonly verifiedRows: number;
}

/** A table whose count and checksum, as read back from the target, are those of the source. */
export interface CopiedTable {
  readonly name: string;
  readonly rowCount: number;
  readonly checksum: string;
}

export interface CopyResult {
  readonly tables: readonly CopiedTable[];
  /** What is not in the copy, or may not be. */
  readonly warnings: readonly string[];
}
