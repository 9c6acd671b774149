import type { Command } from "commander";
import { inertJson } from "../../targets/terminal.js";
import { stopSignal } from "../exit.js";
import { examples, providerFlag } from "../flags/common.js";
import type { ScopeFlags } from "../flags/rows.js";
import { writeDownload } from "../output/write-download.js";
import { addPlaceFlags, atPlace, type PlaceFlags } from "../place/place.js";

interface Flags extends PlaceFlags, ScopeFlags {
  readonly after?: string;
  readonly follow?: boolean;
}

export function define(command: Command): void {
  command
    .option("--after <cursor>", "The cursor of the last line that was handled. Left out, the live rows come first.")
    .option("--follow", "Wait for new changes, until stopped.")
    .addOption(providerFlag("Only changes to this provider's rows."))
    .option("--dataset <name>", "Only changes to this dataset.");
  addPlaceFlags(command)
    .addHelpText(
      "after",
      examples(
        "csv-intake changes > changes.ndjson",
        'csv-intake changes --follow --after "$(tail -1 changes.ndjson | jq -r .cursor)"',
      ),
    )
    .action(printChanges);
}

function printChanges(flags: Flags): Promise<void> {
  const { provider, dataset, after, follow } = flags;
  return atPlace(flags, (reads) => {
    async function* open(signal: AbortSignal): AsyncGenerator<string> {
      for await (const change of reads.changes({ provider, dataset, after, follow, signal }))
        yield `${inertJson(JSON.stringify(change))}\n`;
    }
    return writeDownload({ open }, undefined, stopSignal());
  });
}
