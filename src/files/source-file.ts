import { createHash } from "node:crypto";
import { open } from "node:fs/promises";
import { ImportFailure, textOf } from "../messages/errors.js";
import { quoted } from "../messages/message.js";
import { CHUNK_SIZE } from "./streams.js";

/** One file of an import. */
export interface SourceFile {
  readonly name: string;
  readonly size?: number;
  readonly sha256?: string;
  /** Whether `open` may be called again. An upload can be read only once. */
  readonly isOnDisk?: boolean;
  open(): AsyncIterable<Uint8Array | string> | Iterable<Uint8Array | string>;
}

export function fileOnDisk(name: string, path: string, size?: number, sha256?: string): SourceFile {
  const read = steadyReader(name);
  return { name, size, sha256, isOnDisk: true, open: () => read(path) };
}

/** Reads one file, as often as needed. A reading fails if the file is no longer what it was when the first began. */
export function steadyReader(name: string): (path: string) => AsyncGenerator<Buffer> {
  let first: string | undefined;
  return async function* (path) {
    const file = await open(path);
    const confirm = async () => {
      const stats = await file.stat({ bigint: true });
      // A writer can put the time of modification back, but not the time of change.
      const now = stats.isFile() ? [stats.dev, stats.ino, stats.size, stats.mtimeNs, stats.ctimeNs].join() : "";
      first ??= now;
      if (now === first) return;
      const text = `${quoted(name)} changed while it was being read, so nothing was loaded. Load it again once it is complete.`;
      throw new ImportFailure("FILE_CHANGED", text);
    };
    try {
      await confirm();
      yield* file.createReadStream({ highWaterMark: CHUNK_SIZE * 4, autoClose: false });
      await confirm();
    } finally {
      await file.close();
    }
  };
}

/** A file's bytes. They end with an error, and never as if whole, if the source breaks or the signal fires while it stalls. */
export async function* bytesOf(file: SourceFile, signal: AbortSignal): AsyncGenerator<Buffer> {
  const source = (async function* () {
    yield* file.open();
  })();
  let interrupt = (_: unknown) => {};
  const onAbort = () => interrupt(signal.reason);
  signal.addEventListener("abort", onAbort);
  try {
    for (;;) {
      signal.throwIfAborted();
      const { done, value } = await new Promise<IteratorResult<Uint8Array | string>>((resolve, reject) => {
        interrupt = reject;
        source.next().then(resolve, (error: unknown) => reject(brokenOff(file, error)));
      });
      if (done) return;
      yield typeof value === "string"
        ? Buffer.from(value)
        : Buffer.from(value.buffer, value.byteOffset, value.byteLength);
    }
  } finally {
    signal.removeEventListener("abort", onAbort);
    // Not awaited: a stalled source would hold this up.
    source.return().catch(() => {});
  }
}

function brokenOff({ name, isOnDisk }: SourceFile, error: unknown): ImportFailure {
  if (error instanceof ImportFailure) return error;
  return isOnDisk
    ? new ImportFailure("UNREADABLE_FILE", `${quoted(name)} cannot be read: ${textOf(error).split(",")[0]}.`)
    : new ImportFailure("INTERRUPTED", `The file broke off before its end (${textOf(error)}). Send it again.`);
}

/** Hashes and counts bytes as they pass. */
export class Digest {
  size = 0;
  private readonly hash = createHash("sha256");

  add(chunk: Buffer): void {
    this.size += chunk.length;
    this.hash.update(chunk);
  }

  finish(): { size: number; sha256: string } {
    return { size: this.size, sha256: this.hash.digest("hex") };
  }
}
