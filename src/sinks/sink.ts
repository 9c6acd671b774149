import type { Batch } from "../pipeline/batch.js";

/** Where rows go. A sink may reject records of its own accord, and passes each batch to the reporter once it knows. */
export interface Sink {
  /** Whether it takes batches with a `grid`. It must be done with one when `write` resolves. */
  readonly takesGrids?: boolean;
  /** Resolves once there is room for more. */
  write(batch: Batch, file: number): Promise<void>;
  /** Resolves once everything is written and counted. */
  flush(): Promise<void>;
  /** Does what needs every file to have been read. It comes once, after the last `flush`. */
  finish?(): Promise<void>;
  /** After a failure: resolves once no write is under way. */
  settle(): Promise<void>;
}
