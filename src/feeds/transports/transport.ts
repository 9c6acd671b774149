import { untilAborted } from "../../concurrency/until-aborted.js";
import type { HeldFile } from "../../files/spool.js";
import { ImportFailure } from "../../messages/errors.js";
import { quoted } from "../../messages/message.js";

/** A file as an inbox lists it. */
export interface RemoteFile {
  readonly name: string;
  /** Whatever the transport can tell a change by without reading the file. */
  readonly version: string;
  readonly size?: number;
  /** By the clock of the other side. */
  readonly modifiedAt?: number;
}

/** One look's way into an inbox. It only ever reads, and it connects when it is first used. */
export interface Transport {
  /** The plain files directly in the inbox whose names are wanted, in any order. */
  list(isWanted: (name: string) => boolean): AsyncIterable<RemoteFile>;
  /** All the bytes of the listed version. It throws before its end if they are fewer, or of another version. */
  read(file: RemoteFile): AsyncIterable<Uint8Array>;
  close(): Promise<void> | void;
}

export interface Visit {
  readonly signal: AbortSignal;
  /** How long the other side may stay silent. */
  readonly timeoutSeconds: number;
  /** Receives bytes whole into a temporary file. */
  hold(name: string, bytes: AsyncIterable<Uint8Array>): Promise<HeldFile>;
  /** The version of a file that the last look saw. */
  lastVersion(name: string): Promise<string | undefined>;
}

/** Why a look failed. Callers and logs see its text, so that never quotes a credential or what the other side wrote. */
export class InboxError extends Error {
  override readonly name = "InboxError";
}

/** The file is no longer what was listed, or is gone. The next look sees what has become of it. */
export class FileChanged extends Error {
  override readonly name = "FileChanged";
}

/** Fails the import of this one file, so that the files after it are not kept waiting. */
export const unreadable = (name: string, cause: string): ImportFailure =>
  new ImportFailure("UNREADABLE_FILE", `${quoted(name)} cannot be read from the inbox: ${cause}.`);

const silence = (seconds: number): InboxError => new InboxError(`The inbox did not answer within ${seconds} s.`);

/** Waits for one answer of the other side, until the look is stopped or the silence has lasted too long. */
export function answerTo<T>(
  { signal, timeoutSeconds }: Pick<Visit, "signal" | "timeoutSeconds">,
  ask: () => Promise<T>,
): Promise<T> {
  let timer: NodeJS.Timeout | undefined;
  const answer = () =>
    new Promise<T>((resolve, reject) => {
      timer = setTimeout(() => reject(silence(timeoutSeconds)), timeoutSeconds * 1000);
      ask().then(resolve, reject);
    });
  return untilAborted(signal, answer).finally(() => clearTimeout(timer));
}
