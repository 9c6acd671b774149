import type { Command } from "commander";
import { publicImport } from "../../library/results.js";
import { databaseFlag, examples, jsonFlag, settingsFlag } from "../flags.js";
import { print, printJson } from "../output.js";
import { type DatabaseFlags, withExistingApp } from "../with-app.js";

export function define(command: Command): void {
  command
    .argument("<id>", "The import, as `csv-intake imports` lists it.")
    .addOption(settingsFlag())
    .addOption(databaseFlag())
    .addOption(jsonFlag())
    .addHelpText("after", examples("csv-intake revert 7"))
    .action(async (id: string, flags: DatabaseFlags & { json?: boolean }) => {
      const reverted = await withExistingApp(flags, (app) => app.revert(id));
      if (flags.json) printJson(publicImport(reverted));
      else print([`Import ${reverted.id} of ${reverted.provider} is ${reverted.status}.`]);
    });
}
