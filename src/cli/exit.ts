import { constants } from "node:os";
import { setTimeout } from "node:timers/promises";
import { CommanderError } from "commander";
import type { Report } from "../library/types.js";
import { codeOf, SetupError, textOf } from "../messages/errors.js";
import { isClosedPipe } from "../targets/terminal.js";
import { warn } from "./output/print.js";

export const EXIT = { success: 0, failure: 1, usage: 2, rejected: 3, held: 4 } as const;

/** `npm` and `npx` pass on a Ctrl-C that the terminal has already sent, so it comes twice. */
const ECHO_MS = 1000;
/** How long output may wait for its reader once a signal has come. */
const LAST_OUTPUT_MS = 500;

const stopping = new AbortController();
let signalCode: number | undefined;

/** From here on, a signal asks the command to stop in good order. A later one ends the process at once. */
export function stopSignal(): AbortSignal {
  let first: number | undefined;
  for (const name of ["SIGINT", "SIGTERM"] as const) {
    process.on(name, () => {
      first ??= Date.now();
      signalCode = 128 + constants.signals[name];
      if (Date.now() - first > ECHO_MS) process.exit(signalCode);
      stopping.abort();
    });
  }
  return stopping.signal;
}

export const stopped = new Promise((resolve) => stopping.signal.addEventListener("abort", resolve));

export function exitCodeOf({ status, rejectedCount, waitsFor }: Report & { waitsFor?: string }): number {
  // A file that repeats a held one, or is queued behind it, is not live either until a person has decided.
  if (status === "HELD" || waitsFor !== undefined) return EXIT.held;
  if (status === "CANCELLED") return signalCode ?? EXIT.failure;
  if (status === "FAILED") return EXIT.failure;
  return rejectedCount > 0 && status !== "DUPLICATE" ? EXIT.rejected : EXIT.success;
}

/** The code for several imports together. A failure outranks all others. */
export const worstExitCode = (codes: readonly number[]): number =>
  codes.includes(EXIT.failure) ? EXIT.failure : codes.reduce((a, b) => Math.max(a, b), EXIT.success);

/** A server tells how to send a token over HTTP, which is not how a command is given one. */
const inOwnWords = (error: unknown): string =>
  codeOf(error) === "UNAUTHENTICATED"
    ? textOf(error).replace(/Send it in the header .*/, "Put it in CSV_INTAKE_TOKEN, or give --token.")
    : textOf(error);

/** Says what went wrong, and returns the exit code for it. */
export function reportError(error: unknown): number {
  // Commander has already spoken.
  if (error instanceof CommanderError) return error.exitCode === 0 ? EXIT.success : EXIT.usage;
  if (signalCode !== undefined && error instanceof Error && error.name === "AbortError") return signalCode;
  // The settings' mistakes come one to a line.
  for (const line of error instanceof SetupError ? error.message.split("\n") : [inOwnWords(error)]) warn(line);
  if (process.env.CSV_INTAKE_DEBUG) console.error(error);
  return codeOf(error) === "BAD_USER_INPUT" ? EXIT.usage : EXIT.failure;
}

let lostOutput: unknown;

/** A reader that has left is no fault. Output that is lost in another way, as on a full disk, fails the command. */
export function watchOutput(): void {
  process.stderr.on("error", () => {});
  process.stdout.on("error", (error) => {
    if (!isClosedPipe(error)) lostOutput ??= error;
  });
}

/** Ends the process once its output has left, whatever a transform or an open standard input still holds. */
export async function exit(): Promise<never> {
  const flushed = [process.stdout, process.stderr].map((stream) => new Promise((done) => stream.write("", done)));
  await Promise.race([Promise.all(flushed), stopped.then(() => setTimeout(LAST_OUTPUT_MS))]);
  if (lostOutput && !process.exitCode) {
    warn(`The output cannot be written: ${textOf(lostOutput)}.`);
    process.exitCode = EXIT.failure;
  }
  process.exit();
}
