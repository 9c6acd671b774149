export interface Opening {
  readonly path: string;
  readonly writes: boolean;
  readonly waitMs: number;
}

export interface Statement {
  readonly sql: string;
  readonly parameters: readonly unknown[];
}

/** Past this many bytes, an insert holds the writer long enough for others to notice. */
export const LARGE_BATCH = 4 * 1024 * 1024;

/** The statement reads the records from the batch table. */
export interface Insert extends Statement {
  readonly op: "insert";
  /** Its memory is handed over, not copied, and comes back as the result. */
  readonly records: Uint8Array<ArrayBuffer>;
}

export interface Export extends Statement {
  readonly op: "export";
  readonly fd: number;
  readonly width: number;
  readonly delimiter?: string;
  readonly isSegment: boolean;
  /** Shared memory, since the thread reads no messages while it works. */
  readonly stop: Int32Array;
}

/** The result of `lists`. One list crosses threads several times quicker than a list or an object for each row. */
export interface FlatRows {
  readonly width: number;
  readonly values: unknown[];
}

export type Request =
  | ({ readonly op: "objects" | "lists" } & Statement)
  | { readonly op: "begin" | "commit" | "rollback" | "close" }
  | Insert
  | Export;

export type Reply = { readonly result: unknown } | { readonly error: string; readonly code: string };
