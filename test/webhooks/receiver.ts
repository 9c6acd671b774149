import type { ServerResponse } from "node:http";
import { text } from "node:stream/consumers";
import { Webhook } from "standardwebhooks";
import { serveHttp } from "../feeds/support.js";
import { until } from "../support/api.js";

export const SECRET = `whsec_${btoa("a secret of thirty-two characters")}`;

export interface Received {
  readonly id: string;
  readonly type: string;
  readonly timestamp: string;
  readonly data: Record<string, unknown>;
  readonly body: string;
  readonly headers: Record<string, string>;
}

/** Takes only events whose signature the spec's own package accepts. `answer` may be changed at any time. */
export async function startReceiver(answer: (response: ServerResponse) => unknown = (response) => response.end()) {
  const events: Received[] = [];
  const url = await serveHttp(async (request, response) => {
    const [body, headers] = [await text(request).catch(() => ""), request.headers as Received["headers"]];
    if (body === "") return;
    events.push({
      ...(new Webhook(SECRET).verify(body, headers) as Received),
      id: headers["webhook-id"],
      body,
      headers,
    });
    receiver.answer(response);
  });
  const receiver = {
    url,
    events,
    answer,
    webhook: { url, secret: SECRET },
    got: (count: number): Promise<Received[]> => until(() => events.length >= count && events),
  };
  return receiver;
}

export const status =
  (code: number, headers = {}) =>
  (response: ServerResponse) =>
    response.writeHead(code, headers).end();
