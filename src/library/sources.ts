import { realpath, stat } from "node:fs/promises";
import { Readable } from "node:stream";
import { matchFiles } from "../files/server-files.js";
import { fileOnDisk, type SourceFile } from "../files/source-file.js";
import { badInput, RequestError } from "../messages/errors.js";
import { quoted } from "../messages/message.js";
import type { Source } from "./types.js";

const statOf = (path: string) => stat(path).catch(() => undefined);

/** The files that paths and globs name, in the order given, and each only once. */
export async function findFiles(patterns: readonly string[]): Promise<SourceFile[]> {
  const files = new Map<string, SourceFile>();
  for (const pattern of patterns) {
    const found = await statOf(pattern);
    const paths = found?.isFile() ? [pattern] : await matchFiles(pattern, ".");
    if (paths.length === 0) {
      const text = found?.isDirectory()
        ? `${quoted(pattern)} is a folder. Name its files, as in FOLDER/*.csv.`
        : `No file matches ${quoted(pattern)}.`;
      throw new RequestError("NOT_FOUND", text);
    }
    for (const path of paths) {
      const real = await realpath(path);
      if (!files.has(real)) files.set(real, fileOnDisk(path, real, (await stat(real)).size));
    }
  }
  return [...files.values()];
}

/** Hands a source's files to `work`. A stream is closed afterwards, even if nothing came to read it. */
export async function withSource<T>(
  source: Source,
  name: string | undefined,
  work: (files: SourceFile[]) => Promise<T>,
): Promise<T> {
  if (typeof source === "string") return work(await findFiles([source]));
  // A stream that fails before it is read would end the process. Its reader still gets the error.
  if (source instanceof Readable) source.on("error", () => {});
  try {
    return await work([fileOf(source, name ?? (source instanceof File ? source.name : "stream"))]);
  } finally {
    if (source instanceof Readable) source.destroy();
    else if (source instanceof ReadableStream && !source.locked) source.cancel().catch(() => {});
  }
}

function fileOf(source: Exclude<Source, string>, name: string): SourceFile {
  if (source instanceof Uint8Array) return { name, size: source.length, open: () => slices(source) };
  if (source instanceof Blob) return { name, size: source.size, open: () => source.stream() };
  if (Symbol.asyncIterator in Object(source) || Symbol.iterator in Object(source)) return { name, open: () => source };
  throw badInput("A source is a path, bytes, a Blob, a stream, or an iterable of bytes or text.");
}

/** The pipeline works a chunk at a time, so one huge chunk would become one huge batch. */
function* slices(bytes: Uint8Array, size = 64 * 1024): Generator<Uint8Array> {
  for (let at = 0; at < bytes.length; at += size) yield bytes.subarray(at, at + size);
}
