import type { Command } from "commander";
import type { App } from "../../app/app.js";
import { describeDatabase } from "../../db/store.js";
import { badInput, textOf } from "../../messages/errors.js";
import type { Log } from "../../messages/log.js";
import { listen } from "../../server/listen.js";
import { stopped, stopSignal } from "../exit.js";
import { findSettings, nearMissWarnings } from "../find-settings.js";
import { databaseFlag, examples, settingsFlag, variable, wholeNumber } from "../flags/common.js";
import { print } from "../output/print.js";
import { serverLog } from "../output/server-log.js";
import { type DatabaseFlags, databaseOf } from "../place/with-app.js";

interface Flags extends DatabaseFlags {
  readonly host?: string;
  readonly port?: number;
  readonly allowAnonymous?: boolean;
}

const readPort = wholeNumber(0, 65_535);

export function define(command: Command): void {
  command
    .addOption(settingsFlag())
    .addOption(databaseFlag())
    .option("--host <address>", "The address to listen on. Also HOST. 127.0.0.1 by default.")
    .option("--port <number>", "The port, or 0 for any free one. Also PORT. 4000 by default.", readPort)
    .option("--allow-anonymous", "Answer other machines although the settings have no `auth`.")
    .addHelpText(
      "after",
      examples(
        "csv-intake serve",
        "csv-intake serve --database :memory: --port 0",
        "DATABASE_URL=postgres://intake@db/intake csv-intake serve --host 0.0.0.0",
      ),
    )
    .action(serve);
}

function portVariable(): number | undefined {
  const text = variable("PORT");
  try {
    return text === undefined ? undefined : readPort(text);
  } catch (error) {
    throw badInput(`PORT is "${text}". ${textOf(error)}`);
  }
}

async function serve(flags: Flags): Promise<void> {
  // This comes first, since whoever reads the address may send a signal at once.
  stopSignal();
  const log = serverLog();
  const reloads = reloadOnHangup(log);
  const settings = findSettings(flags.settings, (text) => log.warn(text));
  for (const text of nearMissWarnings(settings)) log.warn(text);
  const database = databaseOf(flags.database, settings);
  const server = await listen(settings, {
    database,
    host: flags.host || variable("HOST"),
    port: flags.port ?? portVariable(),
    allowAnonymous: flags.allowAnonymous,
    log,
  });
  reloads.start(server.app);
  print([`csv-intake is at ${server.url} (GraphQL: /graphql)`]);
  log.info({ database: describeDatabase(database) }, "listening");
  await stopped;
  log.info("stopping");
  await server.close();
}

/** SIGHUP would end the process by default. One that comes during the start waits for it. */
function reloadOnHangup(log: Log): { start(app: App): void } {
  let start = (_: App) => {};
  const started = new Promise<App>((resolve) => {
    start = resolve;
  });
  process.on("SIGHUP", async () => {
    const app = await started;
    try {
      await app.reload();
      for (const text of nearMissWarnings(app.services.settings)) log.warn({}, text);
    } catch (error) {
      log.error({ cause: textOf(error) }, "settings refused, and the old ones stay");
    }
  });
  return { start };
}
