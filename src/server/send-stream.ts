import { once } from "node:events";
import { free } from "../concurrency/free.js";
import type { Exchange } from "./exchange.js";

/**
 * Sends chunks at the reader's pace, and cuts off one that stands still. If the chunks fail, this rejects before the
 * answer has ended, so the download breaks and cannot pass for whole. A chunk's memory is freed once it is sent.
 */
export async function sendStream(
  { response, signal, services }: Exchange,
  chunks: AsyncIterable<Uint8Array | string> | Iterable<string>,
): Promise<void> {
  for await (const chunk of chunks) {
    signal.throwIfAborted();
    if (response.write(chunk, () => typeof chunk === "string" || free(chunk))) continue;
    const idle = setTimeout(() => response.destroy(), services.settings.limits.idleSeconds * 1000);
    await once(response, "drain", { signal }).finally(() => clearTimeout(idle));
  }
  response.end();
}
