import type { IncomingMessage, ServerResponse } from "node:http";
import { formatSize } from "../messages/size.js";
import type { Limits } from "../settings/schema.js";
import { HttpFault, malformed } from "./faults.js";

/** How long a refused client gets to notice, before its connection is cut. */
const LINGER_MS = 5000;

/** Calls back if a flowing request sends nothing for `idleSeconds`. Time in which we hold it back does not count. */
export function watchIdle(request: IncomingMessage, { idleSeconds }: Limits, onIdle: (fault: HttpFault) => void): void {
  const { socket } = request;
  if (request.destroyed || socket.destroyed) return;
  const timer = setTimeout(() => {
    if (request.complete || request.destroyed) return;
    if (request.isPaused()) timer.refresh();
    else
      onIdle(
        new HttpFault(
          408,
          "LIMIT_EXCEEDED",
          `Nothing arrived for ${idleSeconds} s, which is the limit idleSeconds. Send it again.`,
        ),
      );
  }, idleSeconds * 1000).unref();
  const refresh = () => timer.refresh();
  request.on("data", refresh).on("resume", refresh);
  // A request that was answered early never closes if its client then leaves, and the timer would keep its buffers.
  const stop = () => {
    clearTimeout(timer);
    socket.off("close", stop);
  };
  request.once("close", stop);
  socket.once("close", stop);
}

export const bodyTooLarge = ({ jsonBody }: Limits): HttpFault =>
  new HttpFault(
    413,
    "LIMIT_EXCEEDED",
    `The request is larger than ${formatSize(jsonBody)}, which is the limit jsonBody. Files go in a multipart request.`,
  );

export function readBody(request: IncomingMessage & { body?: unknown }, limits: Limits): Promise<string> {
  // A framework that we are mounted in may have read it.
  if (request.readableEnded)
    return Promise.resolve(typeof request.body === "string" ? request.body : JSON.stringify(request.body ?? ""));
  return new Promise((resolve, reject) => {
    if (Number(request.headers["content-length"]) > limits.jsonBody) throw bodyTooLarge(limits);
    const chunks: Buffer[] = [];
    let size = 0;
    request.on("data", (chunk: Buffer) => {
      size += chunk.length;
      if (size > limits.jsonBody) reject(bodyTooLarge(limits));
      else chunks.push(chunk);
    });
    request.once("end", () => resolve(Buffer.concat(chunks).toString()));
    request.once("close", () => request.complete || reject(malformed("The request broke off.")));
    watchIdle(request, limits, reject);
  });
}

/**
 * Node.js closes a connection that is not kept alive as soon as the answer is out. A client that is still sending then
 * gets a broken pipe, and never reads its refusal. So the close waits for the request's end, which `discardRest` bounds.
 */
export function closeOnlyOnceRead(request: IncomingMessage, response: ServerResponse): void {
  if (response.shouldKeepAlive !== false) return;
  const { socket } = request;
  const close = socket.destroySoon.bind(socket);
  socket.destroySoon = () => (request.complete ? close() : void request.once("end", close));
}

/** Many clients read no answer until they have sent everything, so what is left of a request is read and thrown away. */
export function discardRest(request: IncomingMessage, response: ServerResponse, limits: Limits): void {
  if (request.readableEnded || request.destroyed) return;
  const { socket } = request;
  const cut = () => request.complete || socket.destroy();
  let size = 0;
  request.unpipe();
  request.resume();
  if (request.complete) return;
  request.on("data", (chunk: Buffer) => {
    const wasWithin = size <= limits.fileSize;
    size += chunk.length;
    if (wasWithin && size > limits.fileSize) setTimeout(cut, LINGER_MS).unref();
  });
  watchIdle(request, limits, cut);
  if (response.statusCode >= 400) setTimeout(cut, LINGER_MS).unref();
}
