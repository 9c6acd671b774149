import { type Command, Option } from "commander";
import type { ImportStatus } from "../../generated/schema.js";
import type { Import } from "../../library/types.js";
import { STATUS_NAMES } from "../../messages/statuses.js";
import { examples, jsonFlag, providerFlag, wholeNumber } from "../flags/common.js";
import { print, printJson, table, timeText } from "../output/print.js";
import { summaryLines } from "../output/summary.js";
import { addPlaceFlags, atPlace, type Place, type PlaceFlags } from "../place/place.js";

interface Flags extends PlaceFlags {
  readonly provider?: string;
  readonly status?: Lowercase<ImportStatus>;
  readonly since?: string;
  readonly until?: string;
  readonly limit: number;
  readonly json?: boolean;
}

const STATUSES = STATUS_NAMES.map((name) => name.toLowerCase());

export function define(command: Command): void {
  addPlaceFlags(command)
    .argument("[id]", "One import, to show with its messages.")
    .addOption(providerFlag("Only this provider's imports."))
    .addOption(new Option("--status <status>", "Only imports with this status.").choices(STATUSES))
    .option("--since <moment>", "Only imports from this day or moment on, such as 2025-03-01. UTC by default.")
    .option("--until <moment>", "Only imports before this day or moment.")
    .option("--limit <count>", "How many to list, the newest first.", wholeNumber(1), 20)
    .addOption(jsonFlag())
    .addHelpText("after", examples("csv-intake imports --provider acme --status failed", "csv-intake imports 7 --json"))
    .action((id: string | undefined, flags: Flags) =>
      atPlace(flags, (place) => (id === undefined ? list(place, flags) : show(place, id, flags))),
    );
}

async function show(place: Place, id: string, flags: Flags): Promise<void> {
  const found = await place.show(id);
  if (flags.json) printJson(found);
  else print([...tableOf([found]), "", ...summaryLines(found, flags)]);
}

async function list(place: Place, { provider, status, since, until, limit, json }: Flags): Promise<void> {
  const found = await place.list(
    { provider, since, until, status: status?.toUpperCase() as ImportStatus | undefined },
    limit,
  );
  if (json) printJson(found);
  else print(found.length === 0 ? ["There are no imports to list."] : tableOf(found));
}

/** A zip file goes by its own name, which is the one that its sender knows. */
function namesOf(files: Import["files"]): string {
  const names = [...new Set(files.map(({ archive, name }) => archive ?? name))];
  return names.length > 1 ? `${names[0]} and ${names.length - 1} more` : names[0];
}

const tableOf = (imports: readonly Import[]): string[] =>
  table([
    ["ID", "CREATED", "PROVIDER", "MODE", "STATUS", "ROWS", "REJECTED", "FILE"],
    ...imports.map(({ id, createdAt, provider, mode, status, dryRun, rowCount, rejectedCount, files }) => [
      id,
      timeText(createdAt),
      provider,
      mode,
      dryRun ? `${status} (dry run)` : status,
      String(rowCount),
      String(rejectedCount),
      namesOf(files),
    ]),
  ]);
