import { randomUUID } from "node:crypto";
import type { IncomingMessage, ServerResponse } from "node:http";
import type { App } from "../app/app.js";
import { badInput, RequestError } from "../messages/errors.js";
import type { Log } from "../messages/log.js";
import { authorize } from "../resolvers/access.js";
import type { Settings } from "../settings/settings.js";
import { authenticator, type Identity } from "./authenticate.js";
import { closeOnlyOnceRead, discardRest } from "./body.js";
import type { Exchange, Route } from "./exchange.js";
import { faultOf, HttpFault, malformed, sendJson } from "./faults.js";
import { Metrics } from "./metrics.js";
import { checkOrigin, refuseForeignHost } from "./origins.js";
import { Quotas } from "./quotas.js";
import { buildRoutes } from "./routes.js";
import { Tickets } from "./tickets.js";

export interface HandlerOptions {
  /** Without `auth` in the settings, answer other machines and names than localhost too. */
  readonly allowAnonymous?: boolean;
  /** The path under which the routes are served, such as `/intake`. */
  readonly basePath?: string;
}

/** What is built from the settings, and so anew at each reload. */
interface Doors {
  readonly routes: readonly Route[];
  readonly authenticate?: ReturnType<typeof authenticator>;
}

/** Answers HTTP requests. Each passes the same checks, in the order of `admit`, before its route sees it. */
export class Handler {
  private readonly doors = new WeakMap<Settings, Doors>();
  private readonly metrics: Metrics;
  private readonly quotas: Quotas;
  private readonly tickets: Tickets;
  /** With no slash at its end. */
  readonly basePath: string;

  constructor(
    private readonly app: App,
    private readonly options: HandlerOptions = {},
  ) {
    const { settings, store } = app.services;
    this.metrics = new Metrics(app);
    this.doorsUnder(settings);
    this.quotas = new Quotas(settings.limits);
    this.tickets = new Tickets(store.secret);
    this.basePath = options.basePath?.replace(/\/$/, "") ?? "";
    app.settingsUsers.add({
      check: (next) => void this.doorsUnder(next),
      follow: (services) => {
        this.quotas.limits = services.settings.limits;
      },
    });
    app.runJobs();
  }

  get routes(): readonly Route[] {
    return this.doorsUnder(this.app.services.settings).routes;
  }

  private doorsUnder(settings: Settings): Doors {
    const doors = this.doors.get(settings) ?? {
      routes: buildRoutes(settings, this.metrics),
      authenticate: settings.auth && authenticator(settings.auth),
    };
    this.doors.set(settings, doors);
    return doors;
  }

  /** `awaitsContinue` says that the client holds its body back until it is told to go on. It never rejects. */
  async handle(request: IncomingMessage, response: ServerResponse, awaitsContinue = false): Promise<void> {
    const { app } = this;
    const { services } = app;
    const began = performance.now();
    const given = request.headers["x-request-id"];
    const requestId = typeof given === "string" && /^[\w-]{1,64}$/.test(given) ? given : randomUUID();
    const log = withFields(services.log, { requestId });
    const left = new AbortController();
    let route: Route | undefined;
    closeOnlyOnceRead(request, response);
    response
      .setHeader("x-request-id", requestId)
      .setHeader("x-content-type-options", "nosniff")
      .setHeader("cache-control", "no-store");
    response.once("close", () => {
      left.abort(CLOSED);
      const [name, ms] = [route?.name ?? "none", Math.round(performance.now() - began)];
      const status = response.writableFinished ? response.statusCode : 499;
      this.metrics.countRequest(name, status, ms);
      // The address is left out, since a filter or a ticket may be in it.
      if (name !== "health" || status !== 200) log.info({ method: request.method, route: name, status, ms }, "request");
    });
    try {
      const url = this.urlOf(request);
      route = this.routeOf(request, response, url);
      await this.admit(route, { request, response, url, app, services, log, signal: left.signal }, awaitsContinue);
    } catch (error) {
      if (!left.signal.aborted) this.refuse(response, route, error, log);
    }
    discardRest(request, response, services.settings.limits);
  }

  private async admit(route: Route, exchange: Exchange, awaitsContinue: boolean): Promise<void> {
    const { request, response, url, services } = exchange;
    const { settings } = services;
    const ticket = url.searchParams.get("ticket");
    url.searchParams.delete("ticket");
    if (!settings.auth && !this.options.allowAnonymous) refuseForeignHost(request);
    checkOrigin(
      request,
      response,
      settings.corsOrigins,
      route.access === "public" || (ticket !== null && settings.auth !== undefined),
    );
    if (request.method === "OPTIONS") return void response.writeHead(204).end();
    if (route.access === "public") return route.answer(exchange);

    const { caller, key } = await this.identify(exchange, ticket);
    this.quotas.countRequest(key);
    const asked = Object.fromEntries(route.name === "graphql" ? [] : url.searchParams);
    if (Object.keys(asked).length < url.searchParams.size && route.name !== "graphql")
      throw badInput("Give each parameter only once.");
    const parameters = await authorize(services, caller, route.access, {
      ...asked,
      ...route.path.exec(url.pathname)?.groups,
    });
    const link = (path: string, query = new URLSearchParams()) => {
      if (settings.auth) query.set("ticket", this.tickets.issue(path, query, caller));
      return this.basePath + path + (query.size > 0 ? `?${query}` : "");
    };
    if (awaitsContinue) response.writeContinue();
    return route.answer({ ...exchange, caller, parameters, link, quotas: this.quotas });
  }

  private async identify({ request, url, services }: Exchange, ticket: string | null): Promise<Identity> {
    const address = request.socket.remoteAddress ?? "";
    const { authenticate } = this.doorsUnder(services.settings);
    if (!authenticate) return { caller: { role: "ADMIN" }, key: address };
    try {
      if (ticket === null) return await authenticate(request.headers.authorization);
      return { caller: this.tickets.redeem(url.pathname, url.searchParams, ticket), key: `ticket ${address}` };
    } catch (error) {
      this.quotas.countRequest(address);
      throw error;
    }
  }

  private urlOf(request: IncomingMessage): URL {
    const { url = "/" } = request;
    // A framework may or may not have taken the base off.
    const own = url.startsWith(`${this.basePath}/`) ? url.slice(this.basePath.length) : url;
    if (!own.startsWith("/")) throw malformed("The request's address must be a path.");
    return new URL(`http://localhost${own}`);
  }

  private routeOf(request: IncomingMessage, response: ServerResponse, url: URL): Route {
    const here = this.routes.filter(({ path, when }) => path.test(url.pathname) && (when?.(request) ?? true));
    if (here.length === 0) throw new RequestError("NOT_FOUND", "There is no such route. The API is at /graphql.");
    const route = here.find(({ methods }) => request.method === "OPTIONS" || methods.includes(request.method ?? ""));
    if (route) return route;
    response.setHeader("allow", here[0].methods.join(", "));
    throw new HttpFault(405, "BAD_REQUEST", `This route takes ${here[0].methods.join(" and ")}.`);
  }

  private refuse(response: ServerResponse, route: Route | undefined, error: unknown, log: Log): void {
    const { status, code, text } = faultOf(error, log);
    if (response.headersSent) return void response.destroy();
    response.removeHeader("content-disposition");
    if (status === 401) response.setHeader("www-authenticate", "Bearer");
    if (status === 429) response.setHeader("retry-after", this.quotas.secondsLeft);
    sendJson(response, status, route?.faultBody?.(text, code) ?? { errors: [{ message: text, extensions: { code } }] });
  }
}

const CLOSED = new HttpFault(499, "BAD_REQUEST", "The connection was closed.");

function withFields(log: Log, fields: object): Log {
  const at = (level: keyof Log) => (more: object, text: string) => log[level]({ ...fields, ...more }, text);
  return { info: at("info"), warn: at("warn"), error: at("error") };
}
