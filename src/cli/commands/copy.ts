import { existsSync } from "node:fs";
import type { Command } from "commander";
import type { CopyProgress } from "../../db/copy/types.js";
import { describeDatabase } from "../../db/store.js";
import { copyDatabase } from "../../library/copy-database.js";
import { counted } from "../../messages/message.js";
import { loadSettings } from "../../settings/load.js";
import { stopSignal } from "../exit.js";
import { DEFAULT_SETTINGS } from "../find-settings.js";
import { examples, jsonFlag, settingsFlag } from "../flags/common.js";
import { print, printJson, table, warn } from "../output/print.js";
import { withStatusLine } from "../output/status-line.js";

interface Flags {
  readonly from: string;
  readonly to: string;
  readonly settings?: string;
  readonly json?: boolean;
  readonly quiet?: boolean;
}

export function define(command: Command): void {
  command
    .requiredOption("--from <location>", "The database to read: an SQLite path or a postgres:// URL.")
    .requiredOption("--to <location>", "The new or empty database to fill.")
    .addOption(settingsFlag())
    .addOption(jsonFlag())
    .option("--quiet", "Show no progress.")
    .addHelpText(
      "after",
      examples("csv-intake copy --from data/intake.db --to postgres://intake@db.example.com/intake"),
    )
    .action(copy);
}

async function copy({ from, to, settings, json, quiet }: Flags): Promise<void> {
  // The database describes its own tables. Only the place of waiting uploads comes from the settings.
  const file = settings ?? (existsSync(DEFAULT_SETTINGS) ? DEFAULT_SETTINGS : undefined);
  const spoolDir = file && loadSettings(file).jobs.spoolDir;
  const result = await withStatusLine(!quiet, (show) =>
    copyDatabase({ from, to, spoolDir, signal: stopSignal(), onProgress: (progress) => show(lineOf(progress)) }),
  );
  for (const warning of result.warnings) warn(warning);
  if (json) return printJson(result);
  const filled = result.tables.filter(({ rowCount }) => rowCount > 0);
  const total = filled.reduce((sum, { rowCount }) => sum + rowCount, 0);
  print([
    ...table([
      ["table", "rows", "checksum"],
      ...filled.map(({ name, rowCount, checksum }) => [name, String(rowCount), checksum]),
    ]),
    `Copied ${counted(total, "row")} to ${describeDatabase(to)}, and verified every count and checksum.`,
  ]);
}

function lineOf({ totalRows, copiedRows, verifiedRows }: CopyProgress): string {
  const share = Math.floor(((copiedRows + verifiedRows) / totalRows) * 50);
  return `${share}%: ${copiedRows} of ${counted(totalRows, "row")} copied, ${verifiedRows} verified`;
}
