import { setFlagsFromString } from "node:v8";

/**
 * Keeps garbage from making the peak memory grow with the file. These are settings of the whole process, so the
 * library leaves them to its host.
 */
export function tuneHeap(): void {
  // V8 lets the old generation grow to four times what is live. Sending to a slow target then peaked at 214 MB, not 135.
  setFlagsFromString("--heap-growing-percent=30");
  // If one batch happens to outlive a collection, V8 may put all later ones straight into the old generation.
  setFlagsFromString("--no-allocation-site-pretenuring");
}
