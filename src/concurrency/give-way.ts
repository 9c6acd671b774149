import { setImmediate } from "node:timers/promises";

const STEP_MS = 1;
let gaveWayAt = 0;

/**
 * Lets whatever else waits have its turn, in the middle of long work. One `setImmediate` is not enough: work that I/O
 * has woken would go on in the same round of the event loop, before any timer or new request.
 */
export async function giveWay(): Promise<void> {
  await setImmediate();
  await setImmediate();
  gaveWayAt = performance.now();
}

/** For work whose steps are often too short to be worth a pause each. */
export async function giveWayIfDue(): Promise<void> {
  if (performance.now() - gaveWayAt >= STEP_MS) await giveWay();
}
