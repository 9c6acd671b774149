import { codeOf } from "./errors.js";

const CAUSES: [RegExp, string][] = [
  [/^ECONNREFUSED/, "The host refused the connection"],
  [/^(ENOTFOUND|EAI_)/, "The host's name could not be looked up"],
  [/^(EHOSTUNREACH|ENETUNREACH)/, "There is no route to the host"],
  [/TIMEOUT|TIMEDOUT/, "The host did not answer in time"],
  [/^(ECONNRESET|EPIPE|UND_ERR_SOCKET|UND_ERR_RES_CONTENT_LENGTH)/, "The connection broke"],
  [/CERT|SIGNATURE/, "The host's certificate is not trusted. NODE_EXTRA_CA_CERTS names a file of further authorities"],
  [/^ERR_(SSL|TLS)/, "The host does not speak TLS, or not in a way that is safe"],
];

/** Why a connection failed. It goes by the error's code alone, since the text can quote an address or a header. */
export function networkCause(error: unknown): string {
  const cause = error instanceof Error && error.cause ? error.cause : error;
  const code = codeOf(cause);
  if (cause instanceof Error && cause.message === "bad port")
    return "This port is kept for another protocol than HTTP.";
  if (code === undefined) return "The request failed.";
  return `${CAUSES.find(([codes]) => codes.test(code))?.[1] ?? "The request failed"} (${code}).`;
}
