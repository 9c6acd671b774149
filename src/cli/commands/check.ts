import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Command } from "commander";
import type { App } from "../../app/app.js";
import { describeDatabase } from "../../db/store.js";
import { withMessages } from "../../library/results.js";
import { SetupError, textOf } from "../../messages/errors.js";
import { counted } from "../../messages/message.js";
import { servedSchema } from "../../resolvers/schema.js";
import { isLoopback } from "../../server/origins.js";
import { OPTION_NAMES } from "../../settings/import-options.js";
import type { Settings } from "../../settings/settings.js";
import { modesOf } from "../../targets/open-target.js";
import { stopSignal } from "../exit.js";
import { findSettings, nearMissWarnings } from "../find-settings.js";
import { examples, jsonFlag, providerFlag, settingsFlag } from "../flags/common.js";
import { addImportFlags, importOptionsOf } from "../flags/import-options.js";
import { inputsOf } from "../inputs.js";
import { print, printJson, warn } from "../output/print.js";
import { withProgress } from "../output/progress-bar.js";
import { finishLoad } from "../output/summary.js";
import { withApp } from "../place/with-app.js";

interface Flags {
  readonly settings?: string;
  readonly provider?: string;
  readonly json?: boolean;
}

const OPTIONS = OPTION_NAMES.filter((name) => !["dryRun", "background", "force", "maxShrink"].includes(name));

export function define(command: Command): void {
  command
    .argument("[files...]", "Files or globs to try against an empty database, or - for standard input.")
    .addOption(settingsFlag())
    .addOption(providerFlag("Whose layout the files have. `default` by default."))
    .addOption(jsonFlag());
  addImportFlags(command, OPTIONS);
  command.addHelpText("after", examples("csv-intake check", "csv-intake check cars.csv --provider acme")).action(check);
}

async function check(names: string[], flags: Flags): Promise<void> {
  const options = { ...importOptionsOf(flags), dryRun: true };
  const settings = findSettings(flags.settings);
  servedSchema(settings);
  checkAddresses(settings);
  const warnings = nearMissWarnings(settings);
  if (!settings.auth && !isLoopback(settings.host))
    warnings.push(`With no \`auth\`, the server starts on ${settings.host} only with --allow-anonymous.`);
  for (const text of warnings) warn(text);

  const files = names.length > 0 ? await inputsOf(names) : [];
  const signal = stopSignal();
  const result = await withScratchApp(settings, async (app) => {
    if (files.length === 0) return undefined;
    const ended = await withProgress(true, (onProgress) =>
      app.load(files, { provider: flags.provider, options, signal, onProgress }),
    );
    return withMessages(app.services, ended);
  });
  const datasets = settings.datasets.map(({ name }) => name);
  const providers = [...settings.providers.values()].map(({ id }) => id);
  if (result) finishLoad(result, flags);
  else if (flags.json) printJson({ datasets, providers, warnings });
  else
    print([
      `The settings are valid: ${counted(datasets.length, "dataset")}, ${counted(providers.length, "provider")}.`,
    ]);
}

function checkAddresses({ database = "", providers }: Settings): void {
  if (/^(?!postgres(ql)?:)\w+:\/\//i.test(database))
    throw new SetupError(`database: ${describeDatabase(database)} is no path, :memory: or postgres:// URL.`);
  for (const { id, target } of providers.values()) {
    try {
      if (target) modesOf(target);
    } catch (error) {
      throw new SetupError(`providers.${id}.target: ${textOf(error)}`);
    }
  }
}

/** Opening a database builds the layouts and loads the reference rows. It is a file, so that keys take no memory. */
async function withScratchApp<T>(settings: Settings, work: (app: App) => Promise<T>): Promise<T> {
  const folder = await mkdtemp(join(tmpdir(), "csv-intake-check-"));
  try {
    const jobs = { ...settings.jobs, spoolDir: folder };
    return await withApp({ ...settings, jobs, readDatabase: undefined }, join(folder, "check.db"), work);
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}
