import { pipeline, Readable } from "node:stream";
import { constants, createGunzip } from "node:zlib";
import { bounded, CHUNK_SIZE, headOf, Lookahead } from "../files/streams.js";
import { codeOf, ImportFailure } from "../messages/errors.js";

/** The file's own bytes, whether or not it is gzipped. `partial` allows gzip data to break off. */
export async function* unpack(source: AsyncIterable<Buffer>, limit: number, partial: boolean): AsyncGenerator<Buffer> {
  const bytes = new Lookahead(bounded(source, limit));
  try {
    const head = await headOf(bytes, 2);
    const isGzip = head[0] === 0x1f && head[1] === 0x8b;
    yield* isGzip ? bounded(gunzip(bytes, partial), limit, " after gunzip") : bytes;
  } finally {
    // Not awaited: gunzip reads ahead, and a stalled sender would hold that read open.
    bytes.close().catch(() => {});
  }
}

async function* gunzip(source: AsyncIterable<Buffer>, partial: boolean): AsyncGenerator<Buffer> {
  const inflater = createGunzip({ chunkSize: CHUNK_SIZE, finishFlush: partial ? constants.Z_SYNC_FLUSH : undefined });
  const input = source[Symbol.asyncIterator]();
  let size = 0;
  let dataEnd = 0;
  let lastRead: Promise<IteratorResult<Buffer>> | undefined;
  const measure = (read: IteratorResult<Buffer>) => {
    if (read.done) return read;
    const last = read.value.findLastIndex((byte) => byte !== 0);
    if (last >= 0) dataEnd = size + last + 1;
    size += read.value.length;
    return read;
  };
  const next = () => {
    lastRead = input.next().then(measure);
    return lastRead;
  };
  try {
    // The source's errors reach the reader through the inflater, which the pipeline destroys with them.
    const packed = Readable.from({ [Symbol.asyncIterator]: () => ({ next }) }, { objectMode: false });
    yield* pipeline(packed, inflater, () => {});
  } catch (error) {
    if (!codeOf(error)?.startsWith("Z_")) throw error;
    throw badGzip(codeOf(error) === "Z_BUF_ERROR" ? "is cut short" : "is damaged");
  }
  // zlib takes a zero after the data for the end of the file, so the rest must be shown to be padding.
  for (let read = await lastRead; !read?.done; ) read = await next();
  if (dataEnd > inflater.bytesWritten && !partial) throw badGzip("has more data after its end");
}

const badGzip = (cause: string): ImportFailure =>
  new ImportFailure("BAD_GZIP", `The gzip data ${cause}, so nothing was loaded. Compress the file and send it again.`);
