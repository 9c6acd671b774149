import type { Writable } from "node:stream";
import { untilAborted } from "../concurrency/until-aborted.js";
import { codeOf } from "../messages/errors.js";
import { TargetClosed, TargetError } from "./errors.js";
import { TERMINAL_MODES } from "./modes.js";
import type { Target } from "./target.js";

/** The same JSON, with the control characters escaped that `JSON.stringify` leaves for a terminal to act on. */
export const inertJson = (json: string): string =>
  json.replace(
    /[\x7f-\x9f\u202a-\u202e\u2066-\u2069]/g,
    (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );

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
    modes: TERMINAL_MODES,
    async write(documents, mode, signal) {
      if (mode !== "APPEND") throw new TargetError(`The terminal can only print documents. Use APPEND, not ${mode}.`);
      if (failure) throw failure;
      const lines = documents.map(({ body }) => `${JSON.stringify(body)}\n`);
      await untilAborted(signal, () => print(inertJson(lines.join(""))));
      return [];
    },
  };
}

/** Windows reports a closed pipe as EOF, and a socket as ECONNRESET. */
export const isClosedPipe = (error: unknown): boolean =>
  ["EPIPE", "EOF", "ECONNRESET", "ERR_STREAM_DESTROYED"].includes(codeOf(error) ?? "");

function explain(error: Error): Error {
  if (isClosedPipe(error)) return new TargetClosed();
  return new TargetError(`The output cannot be written (${error.message}). Check where it is redirected to.`);
}
