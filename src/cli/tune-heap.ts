import type { SourceFile } from "../files/source-file.js";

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
  const { setFlagsFromString } = process.getBuiltinModule("node:v8");
  setFlagsFromString(`--heap-growing-percent=${GROWTH[work]}`);
  // If one batch happens to outlive a collection, V8 may put all later ones straight into the old generation.
  setFlagsFromString("--no-allocation-site-pretenuring");
}

/** Even if it is compressed, an input this small ends before its garbage matters. */
const SMALL_BYTES = 256 * 1024;
let isSmallLoad = false;

/** Leaves V8 alone for a small load: once a flag has changed, all that Node.js keeps compiled must be compiled anew. */
export function tuneHeapFor(files: readonly SourceFile[]): void {
  isSmallLoad = files.reduce((sum, { size = Infinity }) => sum + size, 0) <= SMALL_BYTES;
  if (!isSmallLoad) tuneHeap();
}

/** Whether this process has compiled what a load needs, under the flags with which the next one will start. */
export const wasSmallLoad = (): boolean => isSmallLoad && !process.exitCode;
