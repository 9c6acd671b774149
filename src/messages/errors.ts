import type { MessageCode } from "../generated/schema.js";
import { type Message, message, type Subject } from "./message.js";

export type RequestErrorCode =
  | "BAD_USER_INPUT"
  | "UNKNOWN_PROVIDER"
  | "NOT_FOUND"
  | "UNAUTHENTICATED"
  | "FORBIDDEN"
  | "CONFLICT"
  | "STATE_GONE"
  | "LIMIT_EXCEEDED"
  | "TOO_MANY_REQUESTS"
  | "UNAVAILABLE";

/** A fault in what was asked. Its text is meant for the caller. */
export class RequestError extends Error {
  override readonly name = "RequestError";

  constructor(
    readonly code: RequestErrorCode,
    text: string,
  ) {
    super(text);
  }
}

export const badInput = (text: string): RequestError => new RequestError("BAD_USER_INPUT", text);

/** A fault in the settings or the database that stops the start. Its text is meant for the operator. */
export class SetupError extends Error {
  override readonly name = "SetupError";
}

/** Ends an import as `FAILED`, with `detail` as its error. */
export class ImportFailure extends Error {
  override readonly name = "ImportFailure";
  detail: Message;

  static from(detail: Message): ImportFailure {
    return Object.assign(new ImportFailure(detail.code, detail.text), { detail });
  }

  constructor(code: MessageCode, text: string, subject?: Subject) {
    super(text);
    this.detail = message("ERROR", code, text, subject);
  }
}

export const textOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));

/** The `code` that Node.js, SQLite and PostgreSQL put on their errors. */
export const codeOf = (error: unknown): string | undefined =>
  error instanceof Error && "code" in error && typeof error.code === "string" ? error.code : undefined;
