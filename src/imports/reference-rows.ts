import { basename } from "node:path";
import { readDatasetState } from "../db/imports/ledger.js";
import { fileOnDisk, type SourceFile } from "../files/source-file.js";
import { csvLine } from "../formats/csv/write.js";
import type { ActiveImports } from "../imports/active-imports.js";
import { buildLayout } from "../imports/layouts.js";
import type { Services } from "../imports/services.js";
import { SetupError } from "../messages/errors.js";
import { planImport } from "../pipeline/import-plan.js";
import type { ImportOptions } from "../settings/import-options.js";
import { type Dataset, DEFAULT_PROVIDER, plainProvider } from "../settings/settings.js";

const STRICT: ImportOptions = { maxRejected: 0, onMissing: "REJECT", force: true, allowEmpty: true };
const INLINE: ImportOptions = { headerLine: 1, delimiter: ",", decimalMark: ".", encoding: "utf-8" };

/** Loads each dataset's reference rows, once in the database's life. Parents come first. */
export async function populate(services: Services, active: ActiveImports): Promise<void> {
  const { store, settings } = services;
  for (const table of store.tables) {
    const { dataset } = table;
    if (!dataset.populate || (await readDatasetState(store.engine.write, table)).populated) continue;
    const { id = DEFAULT_PROVIDER, name = "Default" } = settings.providers.get(DEFAULT_PROVIDER) ?? {};
    const layout = await buildLayout({ ...plainProvider(dataset), id, name });
    const options = typeof dataset.populate === "string" ? STRICT : { ...STRICT, ...INLINE };
    const plan = planImport({ ...layout, isReference: true }, options, [sourceOf(dataset, dataset.populate)]);
    const { status, summary } = await active.run({ ...plan, populates: dataset }, {}, services);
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

function sourceOf({ columns }: Dataset, rows: NonNullable<Dataset["populate"]>): SourceFile {
  if (typeof rows === "string") return fileOnDisk(basename(rows), rows);
  const lines = [columns.map(({ name }) => name), ...rows.map((row) => row.map((value) => value ?? ""))];
  return { name: "populate", open: () => lines.map((cells) => csvLine(cells, ",")) };
}
