import { once } from "node:events";
import { Worker } from "node:worker_threads";
import { Semaphore } from "../../concurrency/semaphore.js";
import { packageFile } from "../../files/package-file.js";
import type { Parsed } from "../../values/value.js";

/** After this long with no work, the thread ends and gives its memory back. */
const IDLE_MS = 5000;

const turn = new Semaphore(1);
let worker: Worker | undefined;
let idle: NodeJS.Timeout | undefined;

function stop(): void {
  void worker?.terminate();
  worker = undefined;
}

/** What `parseJson` gives for each text, worked out on one thread that all imports share. */
export const parseInThread = (texts: readonly string[]): Promise<Parsed[]> =>
  turn.use(async () => {
    clearTimeout(idle);
    // Flags of the host program, such as --input-type, may not be valid for a worker.
    worker ??= new Worker(packageFile("dist/bundle/json-thread.cjs"), { execArgv: [] });
    try {
      worker.ref();
      worker.postMessage(texts);
      const [parsed] = await once(worker, "message");
      worker.unref();
      idle = setTimeout(stop, IDLE_MS).unref();
      return parsed;
    } catch (error) {
      stop();
      throw error;
    }
  });
