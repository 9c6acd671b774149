import { createHmac } from "node:crypto";
import { networkCause } from "../messages/network.js";
import { splitLogin } from "../settings/address.js";
import type { Webhook } from "../settings/webhooks.js";

export interface Answer {
  readonly status?: number;
  /** Why the event does not count as delivered, if it does not. */
  readonly error?: string;
  /** How long the receiver asked to be left alone. */
  readonly retryAfterMs?: number;
}

/** The headers of the Standard Webhooks spec, with a signature for each secret. */
function signedHeaders({ secrets }: Webhook, id: string, body: string): Record<string, string> {
  const timestamp = String(Math.floor(Date.now() / 1000));
  const sign = (secret: Buffer) => createHmac("sha256", secret).update(`${id}.${timestamp}.${body}`).digest("base64");
  return {
    "webhook-id": id,
    "webhook-timestamp": timestamp,
    "webhook-signature": secrets.map((secret) => `v1,${sign(secret)}`).join(" "),
  };
}

/** Makes one attempt. It throws only if `stop` fires. What the receiver writes in its answer is never read. */
export async function send(webhook: Webhook, id: string, body: string, stop: AbortSignal): Promise<Answer> {
  const { url, headers } = splitLogin(webhook.url.whole);
  const attempt = new AbortController();
  const abort = () => attempt.abort();
  const timer = setTimeout(abort, webhook.timeoutSeconds * 1000);
  stop.addEventListener("abort", abort);
  try {
    stop.throwIfAborted();
    const response = await fetch(url, {
      method: "POST",
      headers: {
        ...headers,
        ...signedHeaders(webhook, id, body),
        "content-type": "application/json",
        "user-agent": "csv-intake",
      },
      body,
      redirect: "manual",
      signal: attempt.signal,
    });
    response.body?.cancel().catch(() => {});
    return answerOf(response);
  } catch (error) {
    stop.throwIfAborted();
    const isSlow = attempt.signal.aborted;
    return { error: isSlow ? `The receiver did not answer within ${webhook.timeoutSeconds} s.` : networkCause(error) };
  } finally {
    clearTimeout(timer);
    stop.removeEventListener("abort", abort);
  }
}

function answerOf({ ok, status, headers }: Response): Answer {
  if (ok) return { status };
  const redirect = status >= 300 && status < 400 ? " Redirects are not followed, so give the final address." : "";
  const after = headers.get("retry-after") ?? "";
  const retryAfterMs = /^\d+$/.test(after) ? Number(after) * 1000 : Date.parse(after) - Date.now();
  return { status, error: `The receiver answered ${status}.${redirect}`, retryAfterMs: retryAfterMs || undefined };
}
