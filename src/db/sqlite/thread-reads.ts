import { StorageError } from "../storage-error.js";
import type { Export, Lists } from "./protocol.js";
import { chunkWasRead, newControl, stop } from "./thread-control.js";
import type { ThreadPool } from "./thread-pool.js";

export interface ReadOptions {
  readonly querySeconds: number;
  readonly signal?: AbortSignal;
  /** Takes the chunks of an export, one after another. */
  write?(chunk: Buffer): Promise<void>;
}

/** Runs a read that is stopped when its caller leaves, its time is up or its output cannot be written. */
export async function stoppableRead<Result>(
  threads: ThreadPool,
  request: Lists | Omit<Export, "control">,
  { querySeconds, signal, write }: ReadOptions,
): Promise<Result> {
  const { thread, release } = await threads.borrow(signal);
  const control = newControl();
  let cause: { error: unknown } | undefined;
  const end = (error: unknown) => {
    cause ??= { error };
    stop(control);
  };
  const onAbort = () => end(signal?.reason);
  const onTimeout = () => end(new StorageError("The query ran past querySeconds.", "QUERY_TIMEOUT"));
  const timer = setTimeout(onTimeout, querySeconds * 1000);
  signal?.addEventListener("abort", onAbort);
  if (signal?.aborted) onAbort();
  let written = Promise.resolve();
  const onChunk = (chunk: Buffer) => {
    written = written
      .then(() => (cause ? undefined : write?.(chunk)))
      .catch(end)
      .then(() => chunkWasRead(control));
  };
  const [answer] = await Promise.allSettled([thread.ask<Result>({ ...request, control }, onChunk)]);
  clearTimeout(timer);
  release();
  await written;
  signal?.removeEventListener("abort", onAbort);
  if (cause) throw cause.error;
  if (answer.status === "rejected") throw answer.reason;
  return answer.value;
}
