import { Worker } from "node:worker_threads";
import { packageFile } from "../../files/package-file.js";

let spare: Worker | undefined;

const start = (): Worker =>
  new Worker(packageFile("dist/bundle/sqlite-thread.cjs"), {
    // Flags of the host program, such as --input-type, may not be valid for a worker.
    execArgv: [],
    resourceLimits: { maxYoungGenerationSizeMb: 8 },
  });

/** Starts a thread before it is needed, so that it loads SQLite while a command still loads its own modules. */
export function startSpareWorker(): void {
  const forget = () => {
    spare = undefined;
  };
  spare ??= start().on("error", forget);
}

/** A thread that waits to be told which database to open. */
export function takeWorker(): Worker {
  const worker = spare ?? start();
  spare = undefined;
  return worker;
}
