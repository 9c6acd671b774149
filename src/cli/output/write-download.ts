import { createWriteStream } from "node:fs";
import { lstat, rename, rm } from "node:fs/promises";
import { pipeline } from "node:stream/promises";
import { StringDecoder } from "node:string_decoder";
import { untilAborted } from "../../concurrency/until-aborted.js";
import { SetupError, textOf } from "../../messages/errors.js";
import type { Download } from "../../queries/export.js";
import { TargetClosed } from "../../targets/errors.js";
import { isClosedPipe } from "../../targets/terminal.js";
import { plain } from "./print.js";

type Chunks = ReturnType<Download["open"]>;

/** Writes to a file, or else to standard output, where a closed pipe is no failure. */
export async function writeDownload(
  { open }: Pick<Download, "open">,
  file: string | undefined,
  signal: AbortSignal,
): Promise<void> {
  try {
    await (file === undefined ? toStdout(open(signal), signal) : toFile(open(signal), file, signal));
  } catch (error) {
    if (error instanceof TargetClosed) return;
    if (!(error instanceof Error && "syscall" in error) || error.syscall === "read") throw error;
    throw new SetupError(`${file ?? "The output"} cannot be written: ${textOf(error).split(",")[0]}.`);
  }
}

async function toStdout(chunks: Chunks, signal: AbortSignal): Promise<void> {
  const { stdout } = process;
  const decoder = new StringDecoder();
  const shown = (chunk: Buffer | string) =>
    decoder
      .write(chunk)
      .replace(/\r/g, "")
      .replace(/[^\n\t]+/g, plain);
  const write = (chunk: Buffer | string) =>
    new Promise<void>((resolve, reject) =>
      stdout.write(chunk, (error) => (error ? reject(isClosedPipe(error) ? new TargetClosed() : error) : resolve())),
    );
  for await (const chunk of chunks) await untilAborted(signal, () => write(stdout.isTTY ? shown(chunk) : chunk));
}

/** The file gets its name only once it is whole. A device, pipe or link cannot be swapped, and is written to. */
async function toFile(chunks: Chunks, file: string, signal: AbortSignal): Promise<void> {
  const existing = await lstat(file).catch(() => undefined);
  if (existing && !existing.isFile()) return pipeline(chunks, createWriteStream(file), { signal });
  const partial = `${file}.${process.pid}.part`;
  try {
    await pipeline(chunks, createWriteStream(partial, { mode: existing?.mode }), { signal });
    await rename(partial, file);
  } finally {
    await rm(partial, { force: true });
  }
}
