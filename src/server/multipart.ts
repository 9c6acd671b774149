import type { IncomingMessage } from "node:http";
import type { Readable, Writable } from "node:stream";
import type { SourceFile } from "../files/source-file.js";
import { ImportFailure, textOf } from "../messages/errors.js";
import type { Limits } from "../settings/schema.js";
import { watchIdle } from "./body.js";
import { HttpFault, malformed } from "./faults.js";

/** What is wrong with a request that busboy or graphql-upload-minimal gave up on. */
export function multipartFault(error: unknown): HttpFault {
  if (error instanceof HttpFault) return error;
  const text = textOf(error);
  if (text.includes("couldn't find any files")) return malformed("The multipart request has no `operations` field.");
  return malformed(`The multipart request is malformed: ${text.replace(/\.$/, "")}.`);
}

/** Feeds a request to a multipart parser, which fails if the request stalls or breaks off. */
export function feed(request: IncomingMessage, parser: Writable, limits: Limits): void {
  // busboy reports a bad header without stopping, and once stopped still opens the files in its chunk, which never end.
  parser.prependListener("error", (error) => parser.destroy(error));
  parser.on("file", (_: string, stream: Readable) => {
    // An error that nobody hears ends the process.
    stream.on("error", () => {});
    if (parser.errored) stream.destroy(parser.errored);
  });
  const brokeOff = () => request.readableEnded || parser.destroy(malformed("The connection was lost."));
  if (request.destroyed) setImmediate(brokeOff);
  request.once("close", brokeOff);
  request.pipe(parser);
  watchIdle(request, limits, (fault) => parser.destroy(fault));
}

/** One file of a multipart request. It can be read only once, and the next does not arrive until it has been. */
export class UploadedFile implements SourceFile {
  readonly name: string;
  /** Set if the request, and not the file, turned out to be at fault. */
  private fault: HttpFault | undefined;
  private readonly chunks: AsyncIterator<Buffer>;

  /** The file ends only once `rest` has resolved, and fails if that does. */
  constructor(
    stream: Readable,
    name: string | undefined,
    private readonly rest?: Promise<unknown>,
  ) {
    this.name = (name || "upload.csv").slice(0, 255).toWellFormed();
    this.chunks = stream[Symbol.asyncIterator]();
  }

  /** Leaving this early does not destroy the stream, which would stop the parser for good. */
  async *open(): AsyncGenerator<Buffer> {
    try {
      for (let next = await this.chunks.next(); !next.done; next = await this.chunks.next()) yield next.value;
      await this.rest;
    } catch (error) {
      this.fault = multipartFault(error);
      throw new ImportFailure(
        this.fault.code === "LIMIT_EXCEEDED" ? "LIMIT_EXCEEDED" : "INTERRUPTED",
        `The upload broke off. ${this.fault.text}`,
      );
    }
  }

  /** Waits for work that reads this file. A fault in the request takes the place of whatever that came to. */
  during<T>(work: Promise<T>): Promise<T> {
    return work.finally(() => {
      if (this.fault) throw this.fault;
    });
  }

  async discard(limit: number): Promise<void> {
    let size = 0;
    for await (const chunk of this.open()) {
      size += chunk.length;
      if (size > limit)
        throw new HttpFault(413, "LIMIT_EXCEEDED", "An earlier file of this request is past the limit fileSize.");
    }
  }
}
