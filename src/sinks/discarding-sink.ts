import type { Tally } from "../reports/reporter.js";
import type { Sink } from "./sink.js";

/** Counts records and stores none. */
export const discardingSink = (tally: Tally): Sink => ({
  takesGrids: true,
  write: (batch, file) => tally.add(batch, file),
  flush: async () => {},
  settle: async () => {},
});
