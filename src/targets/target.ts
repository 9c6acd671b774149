import type { ImportMode } from "../generated/schema.js";
import type { Encoding } from "../values/type-descriptor.js";

/** One row, on its way to a store other than the database. */
export interface TargetDocument {
  /** The dataset's key as text, or undefined if there is no key. */
  readonly id: string | undefined;
  readonly body: Record<string, unknown>;
}

/** A field of the documents to come, and the kind of its values. */
export interface TargetColumn {
  readonly name: string;
  readonly encoding: Encoding;
}

/** A document that the store refused, by its position in the batch. */
export interface Refusal {
  readonly index: number;
  readonly reason: string;
}

/** A store that takes documents and cannot give an import back. */
export interface Target {
  /** The modes that it can honour. An import in any other is refused before it starts. */
  readonly modes: readonly ImportMode[];
  /**
   * Called before an import's first batch, and resolves to any warnings for it. The list is empty if no settings
   * describe the documents.
   */
  declare?(columns: readonly TargetColumn[], mode: ImportMode, signal: AbortSignal): Promise<readonly string[]>;
  /**
   * Writes one batch, and resolves to the documents that were refused. It throws if the batch as a whole failed.
   * A few batches may be in flight at once, but never two that share an id. No batch has an id twice.
   */
  write(documents: readonly TargetDocument[], mode: ImportMode, signal: AbortSignal): Promise<readonly Refusal[]>;
  /** Called once, by whoever opened the target. */
  close?(): Promise<void>;
}
