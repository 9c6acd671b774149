import type { Command } from "commander";
import { examples, jsonFlag, providerFlag } from "../flags/common.js";
import { print, printJson, table } from "../output/print.js";
import { addPlaceFlags, atPlace, type PlaceFlags } from "../place/place.js";

interface Flags extends PlaceFlags {
  readonly provider?: string;
  readonly delete?: boolean;
  readonly json?: boolean;
}

export function define(command: Command): void {
  addPlaceFlags(command)
    .addOption(providerFlag("Whose mapping it is. `default` by default."))
    .option("--delete", "Remove it.")
    .addOption(jsonFlag())
    .addHelpText("after", examples("csv-intake mapping --provider acme", "csv-intake mapping --provider acme --delete"))
    .action((flags: Flags) =>
      atPlace(flags, async (place) => {
        if (flags.delete) await place.deleteMapping(flags.provider);
        const saved = await place.mapping(flags.provider);
        if (flags.json) return printJson(saved ?? null);
        if (!saved) return print([flags.delete ? "The saved mapping is removed." : "No mapping is saved."]);
        const entries = saved.entries.map(({ source, column }) => [source, column ?? "(dropped)"]);
        print([...table([["SOURCE", "COLUMN"], ...entries]), "", `Saved by ${saved.savedBy} at ${saved.savedAt}.`]);
      }),
    );
}
