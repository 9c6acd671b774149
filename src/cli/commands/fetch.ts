import type { Command } from "commander";
import type { FetchResult } from "../../library/feed-types.js";
import { feedMethods } from "../../library/feeds.js";
import { badInput } from "../../messages/errors.js";
import { counted } from "../../messages/message.js";
import { EXIT, exitCodeOf, stopSignal, worstExitCode } from "../exit.js";
import { findSettings } from "../find-settings.js";
import { databaseFlag, examples, jsonFlag, providerFlag, settingsFlag } from "../flags/common.js";
import { print, printJson, warn } from "../output/print.js";
import { summaryLines } from "../output/summary.js";
import { type DatabaseFlags, databaseOf, withApp } from "../place/with-app.js";

interface Flags extends DatabaseFlags {
  readonly provider?: string;
  readonly retry?: boolean;
  readonly json?: boolean;
}

const NAMES_SHOWN = 5;

export function define(command: Command): void {
  command
    .addOption(settingsFlag())
    .addOption(databaseFlag())
    .addOption(providerFlag("Only this provider's inbox."))
    .option("--retry", "Take an inbox's newest files again if they failed.")
    .addOption(jsonFlag())
    .addHelpText("after", examples("csv-intake fetch", "csv-intake fetch --provider acme --retry"))
    .action(fetchOnce);
}

async function fetchOnce({ provider, retry, json, ...flags }: Flags): Promise<void> {
  const settings = findSettings(flags.settings);
  const hasInbox = [...settings.providers.values()].some(({ inbox }) => inbox);
  if (!hasInbox && settings.webhooks.length === 0) throw badInput("No provider has an `inbox` in the settings.");
  const signal = stopSignal();
  const looks = await withApp(settings, databaseOf(flags.database, settings), (app) =>
    feedMethods(app).fetch({ provider, retry, signal }),
  );
  if (json) printJson(looks);
  else for (const look of looks) report(look);
  const codes = looks.flatMap(({ error, imports }) => [
    error ? EXIT.failure : EXIT.success,
    ...imports.map(exitCodeOf),
  ]);
  process.exitCode = worstExitCode(codes);
}

function report({ provider, from, imports, waiting, passedOverCount, error }: FetchResult): void {
  const lines = imports.flatMap((result) => {
    const [headline, ...details] = summaryLines(result);
    return [`${provider}: ${result.files[0].archive ?? result.files[0].name}: ${headline}`, ...details];
  });
  if (passedOverCount > 0)
    lines.unshift(
      `${provider}: Passed over ${counted(passedOverCount, "older file")}, since the newest has the whole stock.`,
    );
  if (waiting.length > 0 && !error) {
    const more = waiting.length > NAMES_SHOWN ? ` and ${waiting.length - NAMES_SHOWN} more` : "";
    lines.push(
      `${provider}: Left for a later look, until unchanged for settleSeconds: ${waiting.slice(0, NAMES_SHOWN).join(", ")}${more}.`,
    );
  }
  print(lines.length > 0 || error ? lines : [`${provider}: There is nothing new in ${from}.`]);
  if (error) warn(`${provider}: ${from}: ${error}`);
}
