import type { ImportMode } from "../generated/schema.js";
import type { TargetColumn } from "./target.js";

export type StoreMode = Extract<ImportMode, "APPEND" | "UPSERT" | "DELETE">;
export type Fields = Record<string, unknown>;

/** A document whose id is settled, so that sending it again cannot make a second copy. */
export interface Entry {
  /** Its position in the batch. */
  readonly index: number;
  readonly id: string;
  readonly idSource: "key" | "body" | "generated";
  /** The body, without the store's id field. */
  readonly fields: Fields;
}

/**
 * What went wrong with a document or with a whole request.
 *
 * - `busy`: not applied, and worth sending again.
 * - `unsure`: worth sending again, but it may have been applied.
 * - `unreachable`: as `unsure`, with no reply at all.
 * - `duplicate`: the id, or another unique value, is taken.
 * - `tooLarge`: a smaller request may pass.
 * - `malformed`: one document may have failed the whole request, so a request without it may pass.
 * - `denied`: the credentials are wrong, or lack a right.
 * - `refused`: anything else. Sending it again would not help.
 */
export interface Fault {
  readonly kind: "busy" | "unsure" | "unreachable" | "duplicate" | "tooLarge" | "malformed" | "denied" | "refused";
  readonly reason: string;
}

/** One store's protocol. It never retries: `StoreTarget` does, in the same way for all. */
export interface Store {
  readonly name: string;
  readonly idField: string;
  /** Connects, and creates the database, index or collection if it is missing. */
  prepare(): Promise<void>;
  /** Gets ready for documents with these fields, and resolves to any warnings. It throws if the mode cannot work. */
  declare?(columns: readonly TargetColumn[], mode: StoreMode): Promise<string[]>;
  /** Why the entry must not be sent: the store would fail the whole request over it, or misread it. */
  objection(entry: Entry): string | undefined;
  /** Resolves to one item for each entry, in order: its fault, or undefined if it was applied. */
  send(entries: readonly Entry[], mode: StoreMode): Promise<(Fault | undefined)[]>;
  /** Resolves to the stored document for each entry, in order, or undefined where there is none. */
  read(entries: readonly Entry[]): Promise<(Fields | undefined)[]>;
  /** The fields as `read` would give them back, where that is not as they were given. */
  asStored?(fields: Fields): Fields;
  /** Classifies what the calls above throw. */
  explain(error: Error): Fault;
  close(): Promise<void> | void;
}

export function faultOfStatus(status: number, reason: string): Fault {
  if (status === 429) return { kind: "busy", reason };
  // A proxy or a coordinating node can give these after the write went through.
  if ([408, 500, 502, 503, 504].includes(status)) return { kind: "unsure", reason };
  if (status === 401 || status === 403) return { kind: "denied", reason };
  return { kind: status === 413 ? "tooLarge" : "refused", reason };
}

export function isTransient({ kind }: Fault): boolean {
  return kind === "busy" || kind === "unsure" || kind === "unreachable";
}
