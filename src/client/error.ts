export interface GraphQLFault {
  readonly message: string;
  readonly path?: readonly (string | number)[];
  readonly extensions?: { readonly code?: string };
}

interface Details {
  readonly status?: number;
  readonly errors?: readonly GraphQLFault[];
  readonly cause?: unknown;
}

/** A request that failed. A fault in a file is not one: that is an import whose status is `FAILED`. */
export class ClientError extends Error {
  override readonly name = "ClientError";
  /** The HTTP status, if there was an answer. */
  readonly status: number | undefined;
  /** Every error in the answer. `code` and `message` are those of the first. */
  readonly errors: readonly GraphQLFault[];

  /** `code` is the server's `extensions.code`, or else `NETWORK_ERROR` or `BAD_RESPONSE`. */
  constructor(
    readonly code: string,
    message: string,
    { status, errors = [], cause }: Details = {},
  ) {
    super(message, cause === undefined ? undefined : { cause });
    this.status = status;
    this.errors = errors;
  }
}

export function networkError({ origin }: URL, cause?: unknown): ClientError {
  const { code, message } = (cause ?? {}) as { code?: unknown; message?: string };
  const reason = typeof code === "string" ? code : message;
  const text = `The connection to ${origin} failed${reason ? ` (${reason})` : ""}. Check that the server is running.`;
  return new ClientError("NETWORK_ERROR", text, { cause });
}
