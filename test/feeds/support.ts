import { once } from "node:events";
import { mkdirSync, utimesSync, writeFileSync } from "node:fs";
import { createServer, type RequestListener, type Server } from "node:http";
import {
  type AddressInfo,
  connect,
  createServer as createTcpServer,
  type Socket,
  type Server as TcpServer,
} from "node:net";
import { dirname, join } from "node:path";
import { inspect } from "node:util";
import { onTestFinished } from "vitest";
import { stringify } from "yaml";
import { openIntake } from "../../src/library/open-intake.js";
import type { api } from "../support/api.js";
import { newDatabase, tempFolder } from "../support/database.js";
import type { gated } from "../support/staging.js";

export const DATASETS = { cars: { columns: ["VIN", { name: "Price", type: "integer" }] } };

export const cars = (count: number, prefix = "v"): string =>
  `VIN,Price\n${Array.from({ length: count }, (_, at) => `${prefix}${at},${at}\n`).join("")}`;

/** Settings whose provider acme has this inbox. Files need not settle unless it says so. */
export const withInbox = (inbox: object, provider: object = {}, more: object = {}) => ({
  datasets: DATASETS,
  providers: { acme: { ...provider, inbox: { everySeconds: 0.05, settleSeconds: 0, ...inbox } } },
  ...more,
});

/** Writes a file that was last changed so many seconds ago. */
export function drop(folder: string, name: string, content: string | Buffer, age = 0): void {
  const path = join(folder, name);
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, content);
  const time = new Date(Date.now() - age * 1000);
  if (age !== 0) utimesSync(path, time, time);
}

/** An open database with no server, so that each look is one that the test asks for. */
export async function openFeeds(settings: object) {
  const logs: string[] = [];
  const note = (fields: object, text: string) => void logs.push(inspect([text, fields], { depth: 9 }));
  const jobs = { spoolDir: tempFolder() };
  const source = (given: object) => ({ yaml: stringify({ jobs, ...given }) });
  const database = await newDatabase();
  const intake = await openIntake({
    settings: source(settings),
    database,
    log: { info: note, warn: note, error: note },
  });
  onTestFinished(() => intake.close());
  const look = async (options?: { retry: boolean }) => (await intake.fetch(options))[0];
  return {
    intake,
    database,
    logs,
    look,
    change: (other: object) => intake.reload(source(other)),
    /** Looks once, and gives the name and the status of each file that was taken. */
    async take(options?: { retry: boolean }) {
      const { imports, error } = await look(options);
      if (error) throw new Error(error);
      return imports.map(({ files, status }) => `${files[0].name} ${status}`);
    },
    async vins() {
      const found: unknown[] = [];
      for await (const { values } of intake.rows()) found.push(values.VIN);
      return found;
    },
  };
}

/** Listens on loopback until the test ends, and gives the port. */
export async function listenOn(server: Server | TcpServer): Promise<number> {
  const sockets = new Set<Socket>();
  server.on("connection", (socket: Socket) => sockets.add(socket.on("error", () => {})));
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => {
    server.close();
    for (const socket of sockets) socket.destroy();
  });
  return (server.address() as AddressInfo).port;
}

export const serveHttp = async (answer: RequestListener): Promise<string> =>
  `http://127.0.0.1:${await listenOn(createServer(answer))}`;

/** Stands between a client and a server. It counts what the server sends, and hangs up once that passes `cutAfter`. */
export async function startRelay(target: number) {
  const relay = { port: 0, bytes: 0, cutAfter: Number.POSITIVE_INFINITY };
  relay.port = await listenOn(
    createTcpServer({ noDelay: true }, (client) => {
      const server = connect({ port: target, host: "127.0.0.1", noDelay: true }).on("error", () => {});
      client.on("close", () => server.destroy()).pipe(server);
      server.on("close", () => client.end());
      server.on("data", (chunk) => {
        relay.bytes += chunk.length;
        if (relay.bytes > relay.cutAfter) server.destroy();
        else client.write(chunk);
      });
    }),
  );
  return relay;
}

/** The settings of `gated`, in which acme has an inbox. */
export function withGatedInbox({ settings }: ReturnType<typeof gated>, from: string) {
  const { providers } = withInbox({ from }, settings.providers.acme);
  return { ...settings, providers };
}

/** The file and the status of each of a server's imports, oldest first. */
export const outcomes = async (server: Pick<ReturnType<typeof api>, "imports">): Promise<string[]> =>
  (await server.imports()).reverse().map(({ fileName, status }) => `${fileName} ${status}`);
