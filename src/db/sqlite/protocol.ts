import type { Integer, Value } from "../../values/value.js";

export interface Opening {
  readonly path: string;
  readonly writes: boolean;
  readonly waitMs: number;
}

interface Statement {
  readonly sql: string;
  readonly parameters: readonly unknown[];
}

export interface Insert {
  readonly op: "insert";
  /** A statement for `rows` rows, and one for a single row. Both take the first `_id` as `@id`. */
  readonly many: string;
  readonly one: string;
  readonly rows: number;
  readonly width: number;
  readonly firstId: Integer;
  readonly values: readonly Value[];
}

export interface Export extends Statement {
  readonly op: "export";
  readonly fd: number;
  /** Shared memory, since the thread reads no messages while it works. */
  readonly stop: Int32Array;
}

export type Request =
  | ({ readonly op: "objects" | "lists" } & Statement)
  | { readonly op: "begin" | "commit" | "rollback" | "close" }
  | Insert
  | Export;

export type Reply = { readonly result: unknown } | { readonly error: string; readonly code: string };
