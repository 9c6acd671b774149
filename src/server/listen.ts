import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { setTimeout } from "node:timers/promises";
import { App } from "../app/app.js";
import { codeOf, SetupError, textOf } from "../messages/errors.js";
import type { Log } from "../messages/log.js";
import type { Settings } from "../settings/settings.js";
import { Handler } from "./handler.js";
import { isLoopback } from "./origins.js";

export interface ListenOptions {
  readonly database?: string;
  readonly host?: string;
  readonly port?: number;
  readonly allowAnonymous?: boolean;
  readonly log: Log;
}

export interface Listening {
  readonly url: string;
  readonly app: App;
  /** Stops taking work, lets what runs finish for a while, and closes the database. */
  close(): Promise<void>;
}

/** How long answers get to reach their clients once no import runs. */
const LAST_ANSWERS_MS = 1000;

export async function listen(
  settings: Settings,
  { database, host = settings.host, port = settings.port, allowAnonymous, log }: ListenOptions,
): Promise<Listening> {
  const check = ({ auth }: Settings) => {
    if (auth || allowAnonymous || isLoopback(host)) return;
    throw new SetupError(
      `With no \`auth\` in the settings, anyone who reaches ${host} could read and change everything. Add tokens with \`csv-intake token\`, or pass --allow-anonymous.`,
    );
  };
  check(settings);
  const app = await App.open(settings, database, log);
  app.settingsUsers.add({ check });
  // Node.js would end any request after 300 s. The limit idleSeconds takes its place, so a slow upload goes on.
  const server = createServer({ requestTimeout: 0, headersTimeout: 60_000, keepAliveTimeout: 75_000 });
  try {
    const handler = new Handler(app, { allowAnonymous });
    server.on("request", (request, response) => handler.handle(request, response));
    server.on("checkContinue", (request, response) => handler.handle(request, response, true));
    await once(server.listen(port, host), "listening").catch((error: unknown) => {
      const cause =
        codeOf(error) === "EADDRINUSE" ? "Something else listens there. Choose another with --port" : textOf(error);
      throw new SetupError(`Cannot listen on ${host}, port ${port}. ${cause}.`);
    });
  } catch (error) {
    await app.close();
    throw error;
  }
  return {
    url: `http://${host.includes(":") ? `[${host}]` : host}:${(server.address() as AddressInfo).port}`,
    app,
    async close() {
      const closed = new Promise((resolve) => server.close(resolve));
      await app.drain();
      const idle = setInterval(() => server.closeIdleConnections(), 20);
      await Promise.race([closed, setTimeout(LAST_ANSWERS_MS, undefined, { ref: false })]);
      clearInterval(idle);
      server.closeAllConnections();
      await app.close();
    },
  };
}
