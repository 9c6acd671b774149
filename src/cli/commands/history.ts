import type { Command } from "commander";
import { examples, jsonFlag, wholeNumber } from "../flags/common.js";
import { addScopeFlags, type ScopeFlags } from "../flags/rows.js";
import { cellText, print, printJson, table } from "../output/print.js";
import { addPlaceFlags, atPlace, type PlaceFlags } from "../place/place.js";

interface Flags extends PlaceFlags, ScopeFlags {
  readonly limit?: number;
  readonly json?: boolean;
}

export function define(command: Command): void {
  addScopeFlags(command)
    .argument("<key...>", "A value for each of the key's columns.")
    .option("--limit <count>", "How many versions to print, the newest first. 100 by default.", wholeNumber(1))
    .addOption(jsonFlag());
  addPlaceFlags(command)
    .addHelpText("after", examples("csv-intake history 1HGCM82633A004352 --provider acme"))
    .action(printHistory);
}

function printHistory(key: string[], flags: Flags): Promise<void> {
  const { provider, dataset, limit: first } = flags;
  return atPlace(flags, async (reads) => {
    const versions = await reads.keyHistory({ key, provider, dataset, first });
    if (flags.json) return printJson(versions);
    if (versions.length === 0) return print(["No row in the history that is kept has this key."]);
    const columns = Object.keys(versions.find(({ row }) => row)?.row?.values ?? {});
    const lines = versions.map(({ importId, kind, row }) =>
      [importId, kind, ...columns.map((name) => row?.values[name])].map(cellText),
    );
    print(table([["IMPORT", "CHANGE", ...columns], ...lines]));
  });
}
