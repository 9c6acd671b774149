import type { Reporter } from "../reports/reporter.js";
import type { Sink } from "./sink.js";

/** Counts records and stores none. */
export const discardingSink = (reporter: Reporter): Sink => ({
  takesGrids: true,
  write: (batch, file) => reporter.add(batch, file),
  flush: async () => {},
  settle: async () => {},
});
