import type { ExportCell } from "../engine.js";
import type { Control } from "./thread-control.js";

export interface Opening {
  readonly path: string;
  readonly writes: boolean;
  readonly waitMs: number;
}

export interface Statement {
  readonly sql: string;
  readonly parameters: readonly unknown[];
}

/** Past this many bytes, an insert writes so much that the log is begun anew before it. */
export const LARGE_BATCH = 4 * 1024 * 1024;

/** The statement reads the records from the batch table. */
export interface Insert extends Statement {
  readonly op: "insert";
  /** Its memory is handed over, not copied, and comes back as the result. */
  readonly records: Uint8Array<ArrayBuffer>;
}

export interface Lists extends Statement {
  readonly op: "lists";
  readonly control?: Control;
}

/** Its lines come as `Chunk`s, before the reply. */
export interface Export extends Statement {
  readonly op: "export";
  /** For each cell of a line, what to make harmless: all of it, or only its inside. */
  readonly guards: readonly ExportCell["guard"][];
  readonly delimiter?: string;
  readonly isSegment: boolean;
  readonly control: Control;
}

export interface Chunk {
  readonly chunk: Uint8Array<ArrayBuffer>;
}

/** The result of `lists`. One list crosses threads several times quicker than a list or an object for each row. */
export interface FlatRows {
  readonly width: number;
  readonly values: unknown[];
}

export type Step = ({ readonly op: "objects" } & Statement) | { readonly op: "begin" | "commit" };

/** They are taken in order, up to the first that fails. The result is that of the last. */
export interface Steps {
  readonly op: "steps";
  readonly steps: readonly Step[];
}

export type Request = Step | Steps | Lists | { readonly op: "rollback" | "close" } | Insert | Export;

export type Reply = { readonly result: unknown } | { readonly error: string; readonly code: string };
