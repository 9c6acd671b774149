import { randomUUID } from "node:crypto";
import { createReadStream } from "node:fs";
import { stat } from "node:fs/promises";
import { Readable } from "node:stream";
import type { Source } from "./attachment.js";
import type { CallOptions, Multipart } from "./transport.js";

/** A part's name is escaped as browsers do it. */
const escapeName = (name: string): string => name.replace(/["\r\n]/g, encodeURIComponent).replaceAll("\\", "\\\\");

async function sizeOf(source: Source): Promise<number> {
  if (source instanceof Blob) return source.size;
  // An error that nobody hears ends the process. Reading the stream throws it again.
  if (source instanceof Readable) source.on("error", () => {});
  const found = typeof source === "string" ? await stat(source) : undefined;
  return found?.isFile() ? found.size : Number.NaN;
}

function open(source: Source): AsyncIterable<Uint8Array | string> {
  if (typeof source === "string") return createReadStream(source);
  return source instanceof Blob ? source.stream() : source;
}

/** The body of a multipart request, read from its files only as fast as it is taken. */
export async function encodeMultipart({ fields, files }: Multipart, onProgress: CallOptions["onProgress"]) {
  const boundary = randomUUID();
  const total = (await Promise.all(files.map(({ source }) => sizeOf(source)))).reduce((sum, size) => sum + size, 0);
  const totalBytes = Number.isNaN(total) ? undefined : total;
  const head = (name: string | number) => `--${boundary}\r\ncontent-disposition: form-data; name="${name}"`;
  async function* chunks(): AsyncGenerator<Uint8Array | string> {
    let sentBytes = 0;
    for (const [name, value] of Object.entries(fields)) yield `${head(name)}\r\n\r\n${value}\r\n`;
    for (const [at, { name, source }] of files.entries()) {
      yield `${head(at)}; filename="${escapeName(name)}"\r\ncontent-type: application/octet-stream\r\n\r\n`;
      for await (const chunk of open(source)) {
        sentBytes += Buffer.byteLength(chunk);
        yield chunk;
        onProgress?.({ sentBytes, totalBytes });
      }
      yield "\r\n";
    }
    yield `--${boundary}--\r\n`;
  }
  return { type: `multipart/form-data; boundary=${boundary}`, chunks: chunks() };
}
