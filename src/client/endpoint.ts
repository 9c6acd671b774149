import type { TypedDocumentNode } from "@graphql-typed-document-node/core";
import { createParser } from "eventsource-parser";
import { print } from "graphql";
import { extractFiles } from "./attachment.js";
import { ClientError, type GraphQLFault } from "./error.js";
import type { CallOptions, Incoming, Transport } from "./transport.js";

export interface ClientOptions {
  /** The server's address, with or without `/graphql`. In a browser it may be relative to the page. */
  readonly url: string | URL;
  /** Sent as a bearer token. */
  readonly token?: string;
}

/** A generated document, or the text of an operation. */
export type Operation<Data, Variables> = TypedDocumentNode<Data, Variables> | string;

/** The variables may be left out if none is required. */
type Call<Variables> =
  Record<never, never> extends Variables
    ? [variables?: Variables, options?: CallOptions]
    : [variables: Variables, options?: CallOptions];

/** Runs any operation on one server. */
export class Endpoint {
  /** The address of the API. */
  readonly url: URL;
  readonly #headers: Record<string, string>;
  readonly #transport: Transport;

  constructor({ url, token }: ClientOptions, transport: Transport) {
    const base = globalThis.location?.href;
    const parsed = URL.canParse(url, base) ? new URL(url, base) : undefined;
    if (parsed?.protocol !== "http:" && parsed?.protocol !== "https:")
      throw new ClientError("BAD_USER_INPUT", "The server's address must start with http:// or https://.");
    if (token && !/^[!-~]+$/.test(token))
      throw new ClientError("UNAUTHENTICATED", "The token has a space or another character that no token can have.");
    parsed.pathname = `${parsed.pathname.replace(/(\/graphql)?\/*$/, "")}/graphql`;
    this.url = parsed;
    this.#headers = token ? { authorization: `Bearer ${token}` } : {};
    this.#transport = transport;
  }

  /** Runs a query or mutation. Files among the variables are streamed. */
  async request<Data = unknown, Variables = Record<string, unknown>>(
    operation: Operation<Data, Variables>,
    ...[variables, options]: Call<NoInfer<Variables>>
  ): Promise<Data> {
    const answer = await this.#send(operation, variables, "application/json", options);
    return this.#dataOf(await readAll(answer), answer.status);
  }

  /** Runs a subscription over server-sent events. Leaving the loop ends it. */
  async *subscribe<Data = unknown, Variables = Record<string, unknown>>(
    operation: Operation<Data, Variables>,
    ...[variables, options]: Call<NoInfer<Variables>>
  ): AsyncGenerator<Data> {
    const answer = await this.#send(operation, variables, "text/event-stream", options);
    if (!answer.type.startsWith("text/event-stream")) return yield this.#dataOf(await readAll(answer), answer.status);
    const events: string[] = [];
    const parser = createParser({ onEvent: ({ data }) => data && events.push(data) });
    for await (const chunk of answer.text) {
      parser.feed(chunk);
      for (const data of events.splice(0)) yield this.#dataOf(data, answer.status);
    }
  }

  #send(operation: Parameters<typeof print>[0] | string, given: unknown, accept: string, options?: CallOptions) {
    const { variables, files, map } = extractFiles(given);
    const operations = JSON.stringify({
      query: typeof operation === "string" ? operation : print(operation),
      variables,
    });
    return this.#transport({
      signal: options?.signal,
      onProgress: options?.onProgress,
      url: this.url,
      headers: { ...this.#headers, accept },
      body: files.length === 0 ? operations : { fields: { operations, map: JSON.stringify(map) }, files },
    });
  }

  #dataOf<Data>(text: string, status: number): Data {
    const { data, errors } = parseAnswer<Data>(text);
    if (Array.isArray(errors) && errors[0]?.message)
      throw new ClientError(errors[0].extensions?.code ?? "BAD_RESPONSE", errors[0].message, { status, errors });
    if (data) return data;
    const where = this.url.origin + this.url.pathname;
    throw new ClientError("BAD_RESPONSE", `${where} answered ${status}, and not in GraphQL. Check the address.`, {
      status,
    });
  }
}

async function readAll({ text }: Incoming): Promise<string> {
  let all = "";
  for await (const chunk of text) all += chunk;
  return all;
}

function parseAnswer<Data>(text: string): { data?: Data; errors?: GraphQLFault[] } {
  try {
    return JSON.parse(text) ?? {};
  } catch {
    return {};
  }
}
