import type { ServerResponse } from "node:http";
import { storageCause } from "../db/storage-error.js";
import { ImportFailure, RequestError, type RequestErrorCode } from "../messages/errors.js";
import type { Log } from "../messages/log.js";

/** A fault as a client sees it. */
export interface Fault {
  readonly status: number;
  readonly code: string;
  readonly text: string;
}

/** A fault in the HTTP request itself, which has its status in a GraphQL answer too. */
export class HttpFault extends Error implements Fault {
  constructor(
    readonly status: number,
    readonly code: string,
    readonly text: string,
  ) {
    super(text);
  }
}

export const malformed = (text: string): HttpFault => new HttpFault(400, "BAD_REQUEST", text);

const STATUSES: Record<RequestErrorCode, number> = {
  BAD_USER_INPUT: 400,
  UNKNOWN_PROVIDER: 400,
  LIMIT_EXCEEDED: 400,
  UNAUTHENTICATED: 401,
  FORBIDDEN: 403,
  NOT_FOUND: 404,
  CONFLICT: 409,
  STATE_GONE: 410,
  TOO_MANY_REQUESTS: 429,
  UNAVAILABLE: 503,
};

/** An error that was not expected is logged whole, and masked. */
export function faultOf(error: unknown, log: Log): Fault {
  if (error instanceof HttpFault) return error;
  if (error instanceof RequestError) return { status: STATUSES[error.code], code: error.code, text: error.message };
  if (error instanceof ImportFailure)
    return { status: error.detail.code === "LIMIT_EXCEEDED" ? 413 : 400, code: error.detail.code, text: error.message };
  log.error({ err: error }, "request failed");
  const cause = storageCause(error);
  return cause
    ? { status: 503, code: "UNAVAILABLE", text: cause }
    : { status: 500, code: "INTERNAL_SERVER_ERROR", text: "Unexpected error." };
}

export function sendJson(response: ServerResponse, status: number, body: object): void {
  response.statusCode = status;
  response.setHeader("content-type", "application/json; charset=utf-8");
  response.end(JSON.stringify(body));
}
