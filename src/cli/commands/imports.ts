import { type Command, Option } from "commander";
import type { ImportStatus } from "../../generated/schema.js";
import type { Services } from "../../imports/services.js";
import { pagesOf, publicImport, withMessages } from "../../library/results.js";
import type { Import } from "../../library/types.js";
import { readImports } from "../../queries/imports.js";
import { requireRecord } from "../../queries/select.js";
import { toImport } from "../../reports/report.js";
import { databaseFlag, examples, jsonFlag, providerFlag, settingsFlag, wholeNumber } from "../flags.js";
import { print, printJson, table } from "../output.js";
import { summaryLines } from "../summary.js";
import { type DatabaseFlags, withExistingApp } from "../with-app.js";

interface Flags extends DatabaseFlags {
  readonly provider?: string;
  readonly status?: Lowercase<ImportStatus>;
  readonly limit: number;
  readonly json?: boolean;
}

const STATUSES = ["queued", "running", "succeeded", "warned", "failed", "cancelled", "duplicate", "reverted"];

export function define(command: Command): void {
  command
    .argument("[id]", "One import, to show with its messages.")
    .addOption(settingsFlag())
    .addOption(databaseFlag())
    .addOption(providerFlag("Only this provider's imports."))
    .addOption(new Option("--status <status>", "Only imports with this status.").choices(STATUSES))
    .option("--limit <count>", "How many to list, the newest first.", wholeNumber(1), 20)
    .addOption(jsonFlag())
    .addHelpText("after", examples("csv-intake imports --provider acme --status failed", "csv-intake imports 7 --json"))
    .action((id: string | undefined, flags: Flags) =>
      withExistingApp(flags, ({ services }) => (id === undefined ? list(services, flags) : show(services, id, flags))),
    );
}

async function show(services: Services, id: string, { json }: Flags): Promise<void> {
  const found = await withMessages(services, toImport(await requireRecord(services, id)));
  if (json) printJson(found);
  else print([...tableOf([found]), "", ...summaryLines(found)]);
}

async function list(services: Services, { provider, status, limit, json }: Flags): Promise<void> {
  const query = { provider, status: status?.toUpperCase() as ImportStatus | undefined };
  const found: Import[] = [];
  for await (const imports of pagesOf(services, (page) => readImports(services, { ...query, ...page }))) {
    found.push(...imports.slice(0, limit - found.length).map(publicImport));
    if (found.length === limit) break;
  }
  if (json) printJson(found);
  else print(found.length === 0 ? ["There are no imports to list."] : tableOf(found));
}

const tableOf = (imports: readonly Import[]): string[] =>
  table([
    ["ID", "CREATED", "PROVIDER", "MODE", "STATUS", "ROWS", "REJECTED", "FILE"],
    ...imports.map(({ id, createdAt, provider, mode, status, dryRun, rowCount, rejectedCount, files }) => [
      id,
      createdAt.replace(/\.\d+/, ""),
      provider,
      mode,
      dryRun ? `${status} (dry run)` : status,
      String(rowCount),
      String(rejectedCount),
      files.length > 1 ? `${files[0].name} and ${files.length - 1} more` : files[0].name,
    ]),
  ]);
