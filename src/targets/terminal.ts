import type { Writable } from "node:stream";
import { TargetClosed, TargetError } from "./errors.js";
import type { Target } from "./target.js";
import { untilAborted } from "./waiting.js";

/** Prints each body as a line of JSON. */
export function openTerminal(output: Writable): Target {
  let failure: Error | undefined;

  /** Settles once the text has left the process, so a slow reader slows the import. */
  function print(text: string): Promise<void> {
    return new Promise((resolve, reject) => {
      // The callback reports a failure, but the stream emits it too, and with no listener that ends the process.
      const ignore = () => {};
      output.once("error", ignore);
      output.write(text, (error) => {
        if (error) {
          failure ??= explain(error);
          reject(failure);
        } else {
          output.off("error", ignore);
          resolve();
        }
      });
    });
  }

  return {
    modes: ["APPEND"],
    async write(documents, mode, signal) {
      if (mode !== "APPEND") throw new TargetError(`The terminal can only print documents. Use APPEND, not ${mode}.`);
      if (failure) throw failure;
      await untilAborted(signal, () => print(documents.map(({ body }) => `${JSON.stringify(body)}\n`).join("")));
      return [];
    },
  };
}

function explain({ code = "", message }: NodeJS.ErrnoException): Error {
  // Windows reports a closed pipe as EOF, and a socket as ECONNRESET.
  if (["EPIPE", "EOF", "ECONNRESET", "ERR_STREAM_DESTROYED"].includes(code)) return new TargetClosed();
  return new TargetError(`The output cannot be written (${message}). Check where it is redirected to.`);
}
