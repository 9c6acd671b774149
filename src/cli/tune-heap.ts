import { setFlagsFromString } from "node:v8";

/**
 * How far the heap may grow past what is live, in percent. V8 would allow 300. Less than 100 costs a load into the
 * database up to a tenth of its speed, but one to a target nothing, and its peak is then 25 MB lower.
 */
const GROWTH = { usual: 100, target: 25 };

/**
 * Keeps garbage from making the peak memory grow with the file. These are settings of the whole process, so the
 * library leaves them to its host.
 */
export function tuneHeap(work: keyof typeof GROWTH = "usual"): void {
  setFlagsFromString(`--heap-growing-percent=${GROWTH[work]}`);
  // If one batch happens to outlive a collection, V8 may put all later ones straight into the old generation.
  setFlagsFromString("--no-allocation-site-pretenuring");
}
