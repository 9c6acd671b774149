// Loaded into a server before its own code. SIGUSR2 prints the longest hold of the event loop since the last such signal.

import { monitorEventLoopDelay } from "node:perf_hooks";
import { isMainThread } from "node:worker_threads";

if (isMainThread) {
  const delays = monitorEventLoopDelay({ resolution: 1 });
  delays.enable();
  process.on("SIGUSR2", () => {
    console.error(`held for ${delays.max / 1e6} ms`);
    delays.reset();
  });
}
