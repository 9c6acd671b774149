import type { Attachment } from "./attachment.js";

export interface SendProgress {
  readonly sentBytes: number;
  /** Undefined for a stream. */
  readonly totalBytes: number | undefined;
}

export interface CallOptions {
  /** Drops the request, which then rejects with the signal's reason. */
  readonly signal?: AbortSignal;
  /** Told how much of the files has been sent. */
  readonly onProgress?: (progress: SendProgress) => void;
}

export interface Multipart {
  readonly fields: Readonly<Record<string, string>>;
  /** Each is sent under its position in this list. */
  readonly files: readonly Attachment[];
}

export interface Outgoing extends CallOptions {
  readonly url: URL;
  readonly headers: Readonly<Record<string, string>>;
  readonly body: string | Multipart;
}

export interface Incoming {
  readonly status: number;
  readonly type: string;
  /** Leaving this early frees the connection. */
  readonly text: AsyncIterable<string> | Iterable<string>;
}

/** Posts one request, with no time limit and without holding a file in memory. A lost connection is a `NETWORK_ERROR`. */
export type Transport = (request: Outgoing) => Promise<Incoming>;
