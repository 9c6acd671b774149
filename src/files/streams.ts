import { ImportFailure } from "../messages/errors.js";
import { formatSize } from "../messages/size.js";

export const CHUNK_SIZE = 64 * 1024;

/** Looks at the start of a stream without losing it. */
export class Lookahead<Chunk extends { length: number }> implements AsyncIterable<Chunk> {
  readonly chunks: Chunk[] = [];
  length = 0;
  private readonly source: AsyncIterator<Chunk>;

  constructor(source: AsyncIterable<Chunk>) {
    this.source = source[Symbol.asyncIterator]();
  }

  /** Reads until more than `length` is held. Resolves to false if the stream ends first. */
  async fill(length: number): Promise<boolean> {
    while (this.length <= length) {
      const { done, value } = await this.source.next();
      if (done) return false;
      this.chunks.push(value);
      this.length += value.length;
    }
    return true;
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<Chunk> {
    yield* this.chunks.splice(0);
    yield* { [Symbol.asyncIterator]: () => this.source };
  }

  /** Lets the source free what it holds, if it was not read to its end. */
  async close(): Promise<void> {
    await this.source.return?.();
  }
}

/** Exactly the first `length` bytes, so that what is detected does not depend on where chunks are cut. */
export async function headOf(bytes: Lookahead<Buffer>, length: number): Promise<Buffer> {
  await bytes.fill(length);
  return Buffer.concat(bytes.chunks, Math.min(length, bytes.length));
}

/** Passes bytes on in bounded chunks, and fails past the limit. A file is never cut short and loaded. */
export async function* bounded(source: AsyncIterable<Buffer>, limit: number, when = ""): AsyncGenerator<Buffer> {
  let total = 0;
  for await (const chunk of source) {
    total += chunk.length;
    if (total > limit) {
      const text = `The file is larger than ${formatSize(limit)}${when}, which is the limit fileSize. Split it, or ask for a higher limit.`;
      throw new ImportFailure("LIMIT_EXCEEDED", text);
    }
    for (let at = 0; at < chunk.length; at += CHUNK_SIZE) yield chunk.subarray(at, at + CHUNK_SIZE);
  }
}
