import type { Release, Semaphore } from "../concurrency/semaphore.js";
import { StorageError } from "./storage-error.js";

/** Waits for a turn at the database, for `waitMs` at most. */
export async function takeTurn(turns: Semaphore, waitMs: number, signal?: AbortSignal): Promise<Release> {
  if (turns.isFree) return turns.acquire(signal);
  const waiting = new AbortController();
  const giveUp = () => waiting.abort(new StorageError("No connection came free within waitSeconds.", "POOL_BUSY"));
  const leave = () => waiting.abort(signal?.reason);
  signal?.throwIfAborted();
  signal?.addEventListener("abort", leave);
  const timer = setTimeout(giveUp, waitMs);
  try {
    return await turns.acquire(waiting.signal);
  } finally {
    clearTimeout(timer);
    signal?.removeEventListener("abort", leave);
  }
}
