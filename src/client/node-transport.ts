import { type ClientRequest, request as http, type IncomingMessage } from "node:http";
import { request as https } from "node:https";
import { Readable } from "node:stream";
import { networkError } from "./error.js";
import { encodeMultipart } from "./node-multipart.js";
import type { Transport } from "./transport.js";

/** Node's `fetch` is not used: it keeps a copy of a streamed body for redirects, and gives up after 300 s. */
export const nodeTransport: Transport = async ({ url, headers, body, signal, onProgress }) => {
  const multipart = typeof body === "string" ? undefined : await encodeMultipart(body, onProgress);
  signal?.throwIfAborted();
  const request = (url.protocol === "https:" ? https : http)(url, {
    method: "POST",
    headers: { ...headers, "content-type": multipart?.type ?? "application/json" },
    signal,
  });
  const failure = (cause: unknown) => (signal?.aborted ? signal.reason : networkError(url, cause));
  request.once("close", () => {
    for (const { source } of typeof body === "string" ? [] : body.files)
      if (source instanceof Readable) source.destroy();
  });

  const response = await new Promise<IncomingMessage>((resolve, reject) => {
    request.once("response", resolve).on("error", (error) => reject(failure(error)));
    if (!multipart) return void request.end(body);
    send(multipart.chunks, request).catch((error) => {
      // The request is broken off, so that the server cannot take half a file for the whole.
      reject(error);
      request.destroy();
    });
  });

  async function* text(): AsyncGenerator<string> {
    try {
      yield* response.setEncoding("utf8");
    } catch (error) {
      throw failure(error);
    } finally {
      // The server may answer before the file has ended, and then the rest is not wanted.
      if (!request.writableEnded) request.destroy();
    }
  }
  return { status: response.statusCode ?? 0, type: response.headers["content-type"] ?? "", text: text() };
};

/** Rejects only if the file cannot be read. A fault in the connection is the request's own error. */
async function send(chunks: AsyncIterable<Uint8Array | string>, request: ClientRequest): Promise<void> {
  let resume = () => {};
  // A quick socket drains without a turn of the event loop, in which alone an early answer can be heard.
  request.on("drain", () => setImmediate(resume)).once("close", () => resume());
  for await (const chunk of chunks) {
    if (!request.destroyed && !request.write(chunk)) {
      await new Promise<void>((resolve) => {
        resume = resolve;
      });
    }
    if (request.destroyed) return;
  }
  request.end();
}
