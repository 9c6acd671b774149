import type { HeldFile } from "../files/spool.js";
import type { Services } from "../imports/services.js";
import { ImportFailure } from "../messages/errors.js";
import { formatSize } from "../messages/size.js";
import type { Limits } from "../settings/schema.js";
import { InboxError } from "./transports/transport.js";

export function refuseTooLarge(size: number, { fileSize }: Limits): void {
  if (size <= fileSize) return;
  const text = `The file is larger than ${formatSize(fileSize)}, which is the limit fileSize.`;
  throw new ImportFailure("LIMIT_EXCEEDED", text);
}

/**
 * Receives a file whole before anything is recorded, so that a transfer which breaks leaves no trace. It throws an
 * `ImportFailure` only if the fault is the file's own.
 */
export async function download(
  { spool, settings }: Services,
  name: string,
  bytes: AsyncIterable<Uint8Array>,
  signal: AbortSignal,
): Promise<HeldFile> {
  // The spool puts a source's error in words for an uploader, so the error itself is kept here.
  let failure: unknown;
  async function* open(): AsyncGenerator<Uint8Array> {
    let size = 0;
    try {
      for await (const chunk of bytes) {
        size += chunk.length;
        refuseTooLarge(size, settings.limits);
        yield chunk;
      }
    } catch (error) {
      failure = error;
      throw error;
    }
  }
  try {
    return await spool.hold({ name, open }, { signal });
  } catch (error) {
    if (failure) throw failure;
    throw error instanceof ImportFailure ? new InboxError("The spool is full, by the limit spoolSize.") : error;
  }
}
