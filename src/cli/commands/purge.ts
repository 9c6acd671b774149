import { createInterface } from "node:readline";
import type { Command } from "commander";
import { badInput } from "../../messages/errors.js";
import { counted } from "../../messages/message.js";
import { examples, jsonFlag, providerFlag } from "../flags/common.js";
import { print, printJson } from "../output/print.js";
import { addPlaceFlags, atPlace, type PlaceFlags } from "../place/place.js";

interface Flags extends PlaceFlags {
  readonly provider: string;
  readonly yes?: boolean;
  readonly json?: boolean;
}

export function define(command: Command): void {
  command
    .addOption(providerFlag("The provider to erase.").makeOptionMandatory())
    .option("-y, --yes", "Do not ask for confirmation.");
  addPlaceFlags(command)
    .addOption(jsonFlag())
    .addHelpText(
      "after",
      examples(
        "csv-intake purge --provider acme",
        "csv-intake purge --provider acme --yes --server https://intake.example.com",
      ),
    )
    .action(async (flags: Flags) => {
      if (!flags.yes) await confirm(flags.provider);
      const result = await atPlace(flags, (place) => place.purge(flags.provider));
      if (flags.json) return printJson(result);
      const { provider, rowCount, importCount } = result;
      print([
        `Purged ${provider}: ${counted(rowCount, "live row")} and ${counted(importCount, "import")}, with all their history.`,
      ]);
    });
}

async function confirm(provider: string): Promise<void> {
  print([`This erases every row and import of ${provider} for good. It cannot be reverted.`], process.stderr);
  process.stderr.write("To go on, type the provider's name: ");
  const lines = createInterface({ input: process.stdin });
  const { value = "" } = await lines[Symbol.asyncIterator]().next();
  lines.close();
  if (!process.stdin.isTTY) process.stderr.write("\n");
  if (value.trim() !== provider.trim())
    throw badInput("The name was not confirmed, so nothing was purged. In a script, confirm with --yes.");
}
