import type { IncomingMessage, ServerResponse } from "node:http";
import type { App } from "../app/app.js";
import type { Services } from "../imports/services.js";
import type { Log } from "../messages/log.js";
import type { Access, Caller, Target } from "../resolvers/access.js";
import type { Context } from "../resolvers/context.js";
import type { Quotas } from "./quotas.js";

/** One request and its answer, before anyone is known. */
export interface Exchange {
  readonly request: IncomingMessage;
  readonly response: ServerResponse;
  readonly url: URL;
  readonly app: App;
  readonly services: Services;
  readonly log: Log;
  /** Fires when the answer has ended or the client has left. */
  readonly signal: AbortSignal;
}

export interface Call extends Exchange, Pick<Context, "link"> {
  readonly caller: Caller;
  readonly quotas: Quotas;
  /** The query's parameters and the path's named groups, once authorized. */
  readonly parameters: Target & Readonly<Record<string, unknown>>;
}

interface Address {
  readonly name: string;
  readonly methods: readonly string[];
  readonly path: RegExp;
  readonly when?: (request: IncomingMessage) => boolean;
  /** The body for a fault, if it is not GraphQL's. */
  readonly faultBody?: (text: string, code: string) => object;
}

/** A route either holds no data, or says who may call it. */
export type Route = Address &
  (
    | { readonly access: "public"; answer(exchange: Exchange): Promise<void> }
    | { readonly access: Access; answer(call: Call): Promise<void> }
  );
