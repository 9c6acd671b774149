import { setFlagsFromString } from "node:v8";

/**
 * Keeps garbage from making the peak memory grow with the file. These are settings of the whole process, so the
 * library leaves them to its host.
 */
export function tuneHeap(): void {
  // V8 would let the heap grow to four times what is live. Less than twice costs a load a tenth of its speed.
  setFlagsFromString("--heap-growing-percent=100");
  // If one batch happens to outlive a collection, V8 may put all later ones straight into the old generation.
  setFlagsFromString("--no-allocation-site-pretenuring");
}
