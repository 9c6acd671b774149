import { createServer } from "node:http";
import { text } from "node:stream/consumers";
import { type Fields, type LocalServer, type Mishap, PASSWORD, USER } from "./server.js";
import { listen } from "./sockets.js";

export interface Request {
  readonly method: string;
  readonly url: URL;
  readonly body: string;
  readonly firstIsBusy: boolean;
}
export type Reply = [status: number, body: unknown];

const MAX_REQUEST_BYTES = 200_000;

/** Puts a password, a size limit and the mishaps in front of a store. */
export async function serveHttp(answer: (request: Request) => Reply | Promise<Reply>): Promise<LocalServer> {
  const mishaps: Mishap[] = [];
  const server = createServer(async (request, response) => {
    const reply = (...[status, body]: Reply) => {
      response.writeHead(status, { "content-type": "application/json" });
      response.end(JSON.stringify(body));
    };
    const { method = "GET", headers } = request;
    const url = new URL(request.url ?? "/", "http://127.0.0.1");
    const body = await text(request);
    const credentials = Buffer.from(headers.authorization?.slice("Basic ".length) ?? "", "base64").toString();
    // It echoes the credentials, as a careless proxy might.
    if (credentials !== `${USER}:${PASSWORD}`) return reply(401, { error: "unauthorized", reason: credentials });
    if (body.length > MAX_REQUEST_BYTES) return reply(413, { error: "too_large" });

    const isWrite = method === "DELETE" || /\/(_bulk|_bulk_docs|import)$/.test(url.pathname);
    const mishap = isWrite ? mishaps.shift() : undefined;
    if (mishap === "stall") return;
    if (mishap === "busy") return reply(429, { error: "too_many_requests" });
    const result = await answer({ method, url, body, firstIsBusy: mishap === "busyDocument" });
    if (mishap === "hangUp") return response.destroy();
    return mishap === "lostReply" ? reply(503, { error: "service_unavailable" }) : reply(...result);
  });
  const { host, close } = await listen(server);
  return { url: `http://${USER}:${encodeURIComponent(PASSWORD)}@${host}`, mishaps, close };
}

/** One JSON request to a local or a real server, with the credentials of its URL. */
export async function call<Result>(serverUrl: string, method: string, path: string, body?: unknown): Promise<Result> {
  const { origin, username, password } = new URL(serverUrl);
  const token = Buffer.from(decodeURIComponent(`${username}:${password}`)).toString("base64");
  const response = await fetch(origin + path, {
    method,
    headers: { "content-type": "application/json", ...(username && { authorization: `Basic ${token}` }) },
    body: JSON.stringify(body),
  });
  if (!response.ok && method !== "DELETE") throw new Error(`${method} ${path}: ${await response.text()}`);
  return response.json();
}

export function jsonLines(body: string): Fields[] {
  return body
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));
}
