import { type Command, Option } from "commander";
import { badInput, textOf } from "../messages/errors.js";
import { checkOptions, type ImportOptions, importOptionsSchema } from "../settings/import-options.js";
import { commaList } from "./flags.js";

type Name = keyof ImportOptions;

/** What each option's flag takes. A switch takes nothing, and has a `--no-` form to undo a provider's default. */
const ARGUMENTS: Record<Name, string> = {
  mode: "<append|replace|upsert|delete>",
  background: "",
  dryRun: "",
  force: "",
  maxRejected: "<count>",
  maxShrink: "<share>",
  onMissing: "<warn|reject>",
  allowEmpty: "",
  header: "",
  headerLine: "<line>",
  encoding: "<name>",
  delimiter: "<character>",
  dateOrder: "<DMY|MDY|YMD>",
  decimalMark: "<mark>",
  timezone: "<zone>",
  trim: "",
  nulls: "<list>",
  raggedRows: "<reject|keep>",
  columns: "<list>",
};

export const ALL_OPTIONS = Object.keys(ARGUMENTS) as Name[];

const dashed = (name: string): string => name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);

export function addImportFlags(command: Command, names: readonly Name[]): void {
  command.optionsGroup("Import options:");
  for (const name of names) {
    const takes = ARGUMENTS[name];
    const flags = `${name === "delimiter" ? "-d, " : ""}--${dashed(name)} ${takes}`.trim();
    const option = new Option(flags, importOptionsSchema.shape[name].unwrap().description);
    command.addOption(takes === "<list>" ? option.argParser(commaList) : option);
    if (takes !== "") continue;
    const opposite = new Option(`--no-${dashed(name)}`, `The opposite of --${dashed(name)}.`);
    command.addOption(opposite.hideHelp(name !== "header" && name !== "trim"));
  }
  command.optionsGroup("Options:");
}

/** The import options among a command's flags, checked. */
export function importOptionsOf(flags: object, names: readonly Name[] = ALL_OPTIONS): ImportOptions {
  try {
    return checkOptions(Object.fromEntries(Object.entries(flags).filter(([name]) => names.includes(name as Name))));
  } catch (error) {
    throw badInput(textOf(error).replace(/^Option (\w+)/, (_, name: string) => `--${dashed(name)}`));
  }
}
