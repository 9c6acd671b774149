import { existsSync } from "node:fs";
import { writeFile } from "node:fs/promises";
import { basename } from "node:path";
import type { Command } from "commander";
import { badInput, ImportFailure, SetupError } from "../../messages/errors.js";
import { counted } from "../../messages/message.js";
import { parseSettings } from "../../settings/load.js";
import { DEFAULT_SETTINGS } from "../find-settings.js";
import { examples } from "../flags/common.js";
import { addImportFlags, dashed, importOptionsOf } from "../flags/import-options.js";
import { studyFile } from "../init/study-file.js";
import { settingsLines } from "../init/write-settings.js";
import { inputsOf } from "../inputs.js";
import { print, table } from "../output/print.js";
import { shellWord } from "../output/shell-text.js";

interface Flags {
  readonly settings: string;
  readonly dataset?: string;
  readonly force?: boolean;
}

/** These say how the file is written, so they go into the settings as the provider's defaults. */
const OPTIONS = [
  "sheet",
  "header",
  "headerLine",
  "unitLines",
  "footerLines",
  "encoding",
  "delimiter",
  "quote",
  "dateOrder",
  "decimalMark",
  "timezone",
  "nulls",
] as const;

export function define(command: Command): void {
  command
    .argument("<file>", "A file like those to come, or - for standard input.")
    .option("--settings <file>", "The file to write, or - to print it.", DEFAULT_SETTINGS)
    .option("--dataset <name>", "The dataset's name. Made from the file's by default.")
    .option("--force", "Overwrite the settings if they exist.");
  addImportFlags(command, OPTIONS);
  command
    .addHelpText(
      "after",
      examples(
        "csv-intake init cars.csv && csv-intake load cars.csv",
        "csv-intake init cars.csv --date-order DMY --settings -",
      ),
    )
    .action(init);
}

function datasetName(fileName: string): string {
  const words = basename(fileName)
    .replace(/(\.\w+)?\.gz$|\.\w+$/, "")
    .toLowerCase()
    .match(/[\p{L}\p{M}\p{N}]+/gu);
  const name = words?.join("_") ?? "";
  // The database keeps some prefixes for itself, and takes names of up to 63 bytes.
  return /^$|^stdin$|^(intake|sqlite|pg)_/.test(name) || Buffer.byteLength(name) > 63 ? "records" : name;
}

/** There are no settings yet, so an option can only be given as a flag. */
const withFlags = (text: string): string =>
  text.replace(new RegExp(`\\b[Tt]he option (${OPTIONS.join("|")})\\b`, "g"), (_, name: string) => `--${dashed(name)}`);

async function init(name: string, flags: Flags): Promise<void> {
  const { settings: path, force } = flags;
  const options = importOptionsOf(flags, OPTIONS);
  if (path !== "-" && !force && existsSync(path))
    throw new SetupError(`${path} exists. Overwrite it with --force, or name another file with --settings.`);
  const [file, ...others] = await inputsOf([name]);
  if (others.length > 0) throw badInput("That names several files. Give one.");
  const found = await studyFile(file, options).catch((error: unknown) => {
    throw error instanceof ImportFailure
      ? ImportFailure.from({ ...error.detail, text: withFlags(error.detail.text) })
      : error;
  });
  const study = { ...found, remarks: found.remarks.map(withFlags) };
  const lines = settingsLines(flags.dataset ?? datasetName(file.name), study);
  const text = `${lines.join("\n")}\n`;
  parseSettings(text, path);
  if (path === "-") return print(lines);
  await writeFile(path, text, { flag: force ? "w" : "wx" });
  print([
    `Wrote ${path}, from ${counted(study.recordCount, "record")}.`,
    ...study.remarks,
    ...table(study.columns.map(({ name, type, remark = "" }) => [`  ${name}`, type, remark])),
    `Look it over, then run: csv-intake load ${shellWord(name)}${path === DEFAULT_SETTINGS ? "" : ` --settings ${shellWord(path)}`}`,
  ]);
}
