import { basename } from "node:path";
import { readDatasetState } from "../db/imports/ledger.js";
import { findParentsInUse } from "../db/keys/dependents.js";
import { identityOf, keyText } from "../db/keys/key-text.js";
import type { Key } from "../db/rows/by-key.js";
import { fileOnDisk, type SourceFile } from "../files/source-file.js";
import { csvLine } from "../formats/csv/write.js";
import { ImportFailure, RequestError, SetupError } from "../messages/errors.js";
import { quoted } from "../messages/message.js";
import { type Batch, eachAccepted } from "../pipeline/batch.js";
import { type ImportPlan, planImport } from "../pipeline/import-plan.js";
import { newReport } from "../reports/report.js";
import { Reporter } from "../reports/reporter.js";
import type { ImportOptions } from "../settings/import-options.js";
import { type Dataset, DEFAULT_PROVIDER, plainProvider, type Settings } from "../settings/settings.js";
import { discardingSink } from "../sinks/discarding-sink.js";
import type { ActiveImports } from "./active-imports.js";
import { buildLayout } from "./layouts.js";
import { loadFiles } from "./load-files.js";
import type { Services } from "./services.js";

/** The path of a file, or the rows themselves. */
type Rows = NonNullable<Dataset["populate"]>;

const STRICT: ImportOptions = { maxRejected: 0, onMissing: "REJECT", force: true, allowEmpty: true };
const INLINE: ImportOptions = { headerLine: 1, delimiter: ",", decimalMark: ".", encoding: "utf-8" };

/** Loads each dataset's reference rows, once in the database's life. Parents come first. */
export async function populate(services: Services, active: ActiveImports): Promise<void> {
  const { store, settings } = services;
  for (const table of store.tables) {
    const { dataset } = table;
    if (!dataset.populate || (await readDatasetState(store.engine.write, table)).populated) continue;
    const plan = await planOf(settings, dataset, dataset.populate);
    const { status, summary } = await active.run(plan, {}, services);
    if (status !== "FAILED") continue;
    const causes = summary.filter(
      ({ severity, code }) => severity === "ERROR" && code !== "TOO_MANY_REJECTED" && code !== "NO_VALID_ROWS",
    );
    const texts = causes.map(({ example: { text } }) =>
      typeof dataset.populate === "string" ? text : text.replace(/^Line (\d+)/, (_, line) => `Row ${line - 1}`),
    );
    throw new SetupError(`${dataset.place}.populate: The reference rows cannot be loaded. ${texts.join(" ")}`);
  }
}

/** Refuses to purge `default` if other providers have rows under a reference row that the settings would not bring back. */
export async function refuseLosingParents(services: Services): Promise<void> {
  for (const { dataset, inUse } of await findParentsInUse(services.store)) {
    const lost = new Map(inUse.map((parent) => [identityOf(parent.key), parent]));
    await eachReferenceKey(services, dataset, (key) => lost.delete(identityOf(key)));
    const [first] = lost.values();
    if (!first) continue;
    const text = `Nothing was purged, since the provider ${first.provider} has rows of ${first.dataset} under the reference row ${quoted(keyText(dataset, first.key))} of ${dataset.name}, which the settings no longer have. Put it back in \`populate\`, or delete those rows first.`;
    throw new RequestError("CONFLICT", text);
  }
}

/** Reads the reference rows that the settings now give a dataset, and stores nothing. */
async function eachReferenceKey({ settings, spool }: Services, dataset: Dataset, take: (key: Key) => void) {
  if (!dataset.populate) return;
  const plan = await planOf(settings, dataset, dataset.populate);
  const reporter = new Reporter(newReport(plan.layout, plan.files), 0, async () => {});
  const write = async (batch: Batch) =>
    eachAccepted(batch, [dataset.columns.length], (_, rows) => {
      for (const row of rows) take(dataset.key.map((at) => row[at]) as Key);
    });
  const sink = { ...discardingSink(reporter), takesGrids: false, write };
  const { signal } = new AbortController();
  try {
    await loadFiles({ plan, reporter, sink, limits: settings.limits, tempDir: spool.folder, signal });
  } catch (error) {
    if (!(error instanceof ImportFailure)) throw error;
    const text = `Nothing was purged, since the reference rows of ${dataset.name} could not be loaded again. ${error.message}`;
    throw new RequestError("CONFLICT", text);
  }
}

async function planOf(settings: Settings, dataset: Dataset, rows: Rows): Promise<ImportPlan> {
  const { id = DEFAULT_PROVIDER, name = "Default" } = settings.providers.get(DEFAULT_PROVIDER) ?? {};
  const layout = await buildLayout({ ...plainProvider(dataset), id, name });
  const options = typeof rows === "string" ? STRICT : { ...STRICT, ...INLINE };
  return { ...planImport({ ...layout, isReference: true }, options, [sourceOf(dataset, rows)]), populates: dataset };
}

function sourceOf({ columns }: Dataset, rows: Rows): SourceFile {
  if (typeof rows === "string") return fileOnDisk(basename(rows), rows);
  const lines = [columns.map(({ name }) => name), ...rows.map((row) => row.map((value) => value ?? ""))];
  return { name: "populate", open: () => lines.map((cells) => csvLine(cells, ",")) };
}
