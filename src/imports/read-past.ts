import { listMappings } from "../db/imports/mappings.js";
import { findProviderId } from "../db/imports/providers.js";
import { findNewest } from "../db/imports/records.js";
import { readPage } from "../db/rows/page.js";
import { Reader } from "../db/rows/reader.js";
import { readState } from "../db/rows/state.js";
import { RequestError } from "../messages/errors.js";
import type { Layout } from "../pipeline/layout.js";
import type { Past } from "../pipeline/past.js";
import { toImport } from "../reports/report.js";
import { layoutSource } from "../settings/settings.js";
import type { Services } from "./services.js";

const MOST_ROWS = 100;

/** What a provider's earlier imports say of its columns. The rows are its own, and no other provider's. */
export async function readPast({ store, settings }: Services, { provider, types }: Layout): Promise<Past> {
  const { engine } = store;
  const [{ dataset }] = types;
  const names = [...settings.providers.values()].flatMap((other) =>
    other.types[0].dataset === dataset ? (other.aliases ?? []) : [],
  );
  for (const { providerKey, entries } of await listMappings(engine.read))
    if (layoutSource(settings, providerKey)?.types[0].dataset === dataset) names.push(...entries);
  const providerId = await findProviderId(engine.read, provider.key);
  const record = providerId === undefined ? undefined : await findNewest(engine.read, providerId);
  if (!record) return { rows: [], names };

  const { files, datasets, summary } = toImport(record);
  const { header, mapping } = files[files.length - 1];
  const wasUnknown = summary.some(({ code }) => code === "UNKNOWN_HEADER");
  const last = datasets.includes(dataset.name)
    ? { header, wasUnknown, columns: mapping.map(({ column }) => column) }
    : undefined;
  // Where files add to each other, the newest rows are the ones to compare with.
  const runId = record.mode === "APPEND" ? (record.run_id ?? undefined) : undefined;
  const scope = { table: store.tableOf(dataset), providerId, runId };
  try {
    const state = await readState(engine.read, scope, {});
    const reader = new Reader(engine, settings.pool);
    const { rows } = await readPage({ ...scope, engine, reader, state, filters: [], order: [] }, MOST_ROWS);
    return { last, rows: rows.map(({ values }) => values), names };
  } catch (error) {
    // Another import has replaced the rows meanwhile, which must not fail this one.
    if (error instanceof RequestError && error.code === "STATE_GONE") return { last, rows: [], names };
    throw error;
  }
}
