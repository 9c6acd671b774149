import { existsSync } from "node:fs";
import { pino } from "pino";
import { listen } from "../server/listen.js";
import { loadSettings } from "../settings/load.js";
import { packageFile } from "../support/package-file.js";

export interface ServeFlags {
  settings?: string;
  database?: string;
  host?: string;
  port?: number;
  allowAnonymous?: boolean;
}

export async function serve(flags: ServeFlags): Promise<void> {
  const file = flags.settings ?? (existsSync("settings.yaml") ? "settings.yaml" : packageFile("settings.yaml"));
  const settings = loadSettings(file);
  // A log reader that falls behind costs log lines, and never holds up the server.
  const log = pino(
    { level: process.env.LOG_LEVEL ?? "info" },
    pino.destination({ fd: 2, sync: false, maxLength: 4 * 1024 * 1024 }),
  );
  const server = await listen(settings, { ...flags, log });
  console.log(`csv-intake is at ${server.url} (GraphQL: /graphql)`);
  await new Promise((resolve) => process.once("SIGTERM", resolve).once("SIGINT", resolve));
  log.info({}, "stopping");
  await server.close();
}
