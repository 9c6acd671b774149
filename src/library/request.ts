import type { ImportRequest } from "../app/app.js";
import type { LoadOptions } from "./types.js";

/** Parts what is said about a load from its import options. */
export function requestOf({
  name: _,
  provider,
  transform,
  signal,
  onProgress,
  ...options
}: LoadOptions): ImportRequest {
  return {
    provider,
    transform,
    signal,
    options,
    // The report goes on changing, so the caller gets a copy of its counts.
    onProgress:
      onProgress &&
      (({ processedBytes, totalBytes, recordCount, rowCount, rejectedCount }) =>
        onProgress({ processedBytes, totalBytes, recordCount, rowCount, rejectedCount })),
  };
}
