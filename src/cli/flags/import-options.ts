import { type Command, Option } from "commander";
import { badInput, textOf } from "../../messages/errors.js";
import {
  checkOptions,
  type ImportOptions,
  OPTION_NAMES,
  OPTIONS,
  type OptionName,
} from "../../settings/import-options.js";
import { mapFlag } from "../mapping.js";
import { commaList } from "./common.js";

export const dashed = (name: string): string => name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);

export function addImportFlags(command: Command, names: readonly OptionName[]): void {
  command.optionsGroup("Import options:");
  for (const name of names) {
    const { takes = "", schema } = OPTIONS[name];
    if (name === "mapping") {
      command.addOption(mapFlag(takes, schema.description));
      continue;
    }
    const flags = `${name === "delimiter" ? "-d, " : ""}--${dashed(name)} ${takes}`.trim();
    const option = new Option(flags, schema.description);
    command.addOption(takes === "<list>" ? option.argParser(commaList) : option);
    if (takes !== "") continue;
    const opposite = new Option(`--no-${dashed(name)}`, `The opposite of --${dashed(name)}.`);
    command.addOption(opposite.hideHelp(name !== "header" && name !== "trim"));
  }
  command.optionsGroup("Options:");
}

/** The import options among a command's flags, checked. */
export function importOptionsOf(flags: object, names: readonly OptionName[] = OPTION_NAMES): ImportOptions {
  try {
    return checkOptions(
      Object.fromEntries(Object.entries(flags).filter(([name]) => names.includes(name as OptionName))),
    );
  } catch (error) {
    throw badInput(
      textOf(error).replace(/^Option (\w+)/, (_, name: string) => (name === "mapping" ? "--map" : `--${dashed(name)}`)),
    );
  }
}
