import type { IncomingMessage, ServerResponse } from "node:http";
import { RequestError } from "../messages/errors.js";

export const isLoopback = (host: string): boolean =>
  /^(([\w-]+\.)*localhost\.?|(::ffff:)?127(\.\d{1,3}){3}|\[?::1\]?)$/i.test(host);

/** An open server answers only to its own machine's names. A page could otherwise reach it by pointing its own at 127.0.0.1. */
export function refuseForeignHost({ headers, socket }: IncomingMessage): void {
  if (isLoopback((headers.host ?? "localhost").replace(/:\d+$/, "")) && isLoopback(socket.localAddress ?? "localhost"))
    return;
  throw new RequestError(
    "FORBIDDEN",
    "This server has no `auth` in its settings, so it answers only as localhost. Add tokens, or start it with --allow-anonymous.",
  );
}

/** Refuses requests that a page on another site made, unless that site is allowed. Other clients send neither header. */
export function checkOrigin(
  { headers, method }: IncomingMessage,
  response: ServerResponse,
  allowed: readonly string[],
  mayBeLinkedTo: boolean,
): void {
  const { origin, host, "sec-fetch-site": site } = headers;
  response.setHeader("vary", "origin");
  if (origin !== undefined && allowed.some((one) => one.toLowerCase() === origin)) {
    response.setHeader("access-control-allow-origin", origin);
    response.setHeader("access-control-expose-headers", "content-disposition, retry-after, x-request-id");
    if (method !== "OPTIONS") return;
    response.setHeader("access-control-allow-methods", "GET, POST");
    response.setHeader("access-control-allow-headers", headers["access-control-request-headers"] ?? "");
    response.setHeader("access-control-max-age", "600");
    return;
  }
  const isOwnOrigin = origin === undefined || origin.replace(/^https?:\/\//, "") === host?.toLowerCase();
  // Behind a proxy the Host may not be the page's, but the browser knows.
  if (site === "same-origin" || (isOwnOrigin && (site === undefined || site === "none"))) return;
  if (mayBeLinkedTo && method === "GET" && headers["sec-fetch-mode"] === "navigate") return;
  throw new RequestError(
    "FORBIDDEN",
    "Pages on other sites may not call this server. To allow one, add it to corsOrigins.",
  );
}
