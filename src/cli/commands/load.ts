import { resolve } from "node:path";
import { type Command, Option } from "commander";
import type { ImportRequest } from "../../app/app.js";
import type { SourceFile } from "../../files/source-file.js";
import { loadTransform } from "../../imports/load-transform.js";
import type { TargetResult } from "../../library/types.js";
import { badInput } from "../../messages/errors.js";
import { type ImportOptions, OPTION_NAMES } from "../../settings/import-options.js";
import type { TargetOptions } from "../../targets/address.js";
import { EXIT, stopSignal } from "../exit.js";
import { findSettings } from "../find-settings.js";
import { databaseFlag, examples, jsonFlag, providerFlag, settingsFlag } from "../flags/common.js";
import { addImportFlags, importOptionsOf } from "../flags/import-options.js";
import { addNosqlFlags, type TargetFlags, tabByDefault, targetOf } from "../flags/nosqlimport.js";
import { inputsOf } from "../inputs.js";
import { warn } from "../output/print.js";
import { withProgress } from "../output/progress-bar.js";
import { finishLoad, type Result } from "../output/summary.js";
import { serverOf, tokenFlag } from "../place/place.js";
import type { UploadFlags } from "../place/upload.js";
import { tuneHeap, tuneHeapFor } from "../tune-heap.js";

interface Flags extends TargetFlags, UploadFlags {
  readonly transform?: string;
  readonly saveMapping?: boolean;
}

/** A server has its own settings and database, and runs no code of a client's. */
const NOT_WITH_SERVER = ["settings", "database", "to", "transform", "nosql", "url", "db"];

export function define(command: Command): void {
  command
    .argument("[files...]", "Files or globs, which make one import. Standard input by default.")
    .addOption(settingsFlag())
    .addOption(databaseFlag())
    .addOption(providerFlag("Whose layout the files have. `default` by default."))
    .option("--to <url>", "Send documents to a store, or with - print them as JSON lines.")
    .addOption(
      new Option("--server <url>", "Upload to a running server, each file as one import.").conflicts(NOT_WITH_SERVER),
    )
    .addOption(tokenFlag())
    .option("-t, --transform <file>", "A module whose function reshapes each record.")
    .addOption(
      new Option("--save-mapping", "Remember --map for this provider, unless the import fails.").conflicts([
        "to",
        "nosql",
        "dryRun",
      ]),
    )
    .addOption(jsonFlag());
  addImportFlags(command, OPTION_NAMES);
  addNosqlFlags(command);
  command
    .addHelpText(
      "after",
      examples(
        "csv-intake load cars.csv --provider acme",
        "csv-intake load 'inbox/*.csv' --mode replace --max-rejected 0",
        "gunzip -c cars.csv.gz | csv-intake load --json",
        "csv-intake load cars.csv --server https://intake.example.com",
        "csv-intake load cars.csv --to - | head -3",
        "csv-intake load cars.csv --to mongodb://localhost/shop/cars",
      ),
    )
    .addHelpText(
      "after",
      "\nExit codes: 0 loaded, 1 failed, 2 bad usage, 3 loaded with rejected records, 4 held for review.",
    )
    .action(load);
}

async function load(names: string[], flags: Flags): Promise<void> {
  const options = importOptionsOf(flags);
  if (flags.saveMapping && !options.mapping) throw badInput("--save-mapping saves what --map says, so give that too.");
  await loadFiles(names, options, flags);
  if (!flags.saveMapping || !options.mapping) return;
  const hasFailed = ![EXIT.success, EXIT.rejected, EXIT.held].some((code) => code === process.exitCode);
  if (hasFailed) warn("The mapping was not saved, since the import did not succeed.");
  else await (await import("../save-mapping.js")).saveUsedMapping(options.mapping, flags);
}

async function loadFiles(names: string[], options: ImportOptions, flags: Flags): Promise<void> {
  const target = targetOf(flags);
  if (target && flags.database !== undefined && flags.nosql === undefined)
    throw badInput("A target takes the place of the database, so give --to or --database, not both.");
  const server = serverOf(flags);
  let files = await inputsOf(names);
  if (server !== undefined) return toServer(server, files, options, flags);
  if (flags.nosql !== undefined && options.delimiter === undefined && !hasLayout(flags))
    ({ files, delimiter: options.delimiter } = await tabByDefault(files));
  const transform =
    flags.transform === undefined
      ? undefined
      : await loadTransform({ text: resolve(flags.transform), place: "--transform" });

  const isPrinting = target?.[0] === "-";
  const result = await withProgress<Result>(!(isPrinting && process.stdout.isTTY), (onProgress) => {
    const request = { provider: flags.provider, options, transform, onProgress, signal: stopSignal() };
    return target ? toTarget(files, request, flags, target) : toDatabase(files, request, flags);
  });
  // Whoever closed the pipe has what they wanted.
  if (isPrinting && "isCutShort" in result && result.isCutShort) return;
  finishLoad(result, flags, isPrinting ? process.stderr : process.stdout);
}

/** A settings.yaml that merely lies here must not reshape what goes to a target. */
const hasLayout = ({ settings, provider }: Flags): boolean => settings !== undefined || provider !== undefined;

async function toServer(server: string, files: SourceFile[], options: ImportOptions, flags: Flags): Promise<void> {
  const { uploadFiles } = await import("../place/upload.js");
  tuneHeap();
  return uploadFiles(server, files, options, flags);
}

async function toTarget(
  files: SourceFile[],
  request: ImportRequest,
  flags: Flags,
  [url, address]: [string, TargetOptions],
): Promise<TargetResult> {
  const { sendFiles } = await import("../../library/send-files.js");
  tuneHeap("target");
  const settings = hasLayout(flags) ? findSettings(flags.settings) : undefined;
  return sendFiles(files, url, { ...request, settings, address });
}

async function toDatabase(files: SourceFile[], request: ImportRequest, flags: Flags): Promise<Result> {
  (await import("../../db/sqlite/start-worker.js")).startSpareWorker();
  const { databaseOf, withApp } = await import("../place/with-app.js");
  const { withMessages } = await import("../../library/results.js");
  const settings = findSettings(flags.settings);
  tuneHeapFor(files);
  return withApp(settings, databaseOf(flags.database, settings), async (app) =>
    withMessages(app.services, await app.load(files, request)),
  );
}
