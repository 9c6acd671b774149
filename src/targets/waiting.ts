import { setTimeout as sleep } from "node:timers/promises";

/** For one request. A store that takes longer is taken to have lost it. */
export const REQUEST_TIMEOUT_MS = 60_000;

/** With the waits below, a store gets 16 to 33 seconds to recover, which outlasts the election of a new leader. */
export const MAX_ATTEMPTS = 10;
const FIRST_WAIT_MS = 100;
const LONGEST_WAIT_MS = 10_000;

/** Waits after that many failures in a row. The jitter keeps the batches in flight from coming back together. */
export async function backOff(failures: number, signal?: AbortSignal): Promise<void> {
  const ceiling = Math.min(FIRST_WAIT_MS * 2 ** (failures - 1), LONGEST_WAIT_MS);
  await sleep(ceiling * (0.5 + Math.random() / 2), undefined, { signal });
}
