import { pipeline, Readable } from "node:stream";
import { createGzip } from "node:zlib";
import { exportLines, type LineFormat } from "../db/rows/export.js";
import { positionOf } from "../db/rows/filter.js";
import { ORIGIN_COLUMNS, originPosition } from "../db/rows/origin.js";
import { DELIMITERS } from "../formats/csv/delimiter.js";
import { BOM, csvLine, harmlessLine } from "../formats/csv/write.js";
import type { ExportOptions } from "../generated/schema.js";
import type { Services } from "../imports/services.js";
import { badInput } from "../messages/errors.js";
import { Expected } from "../pipeline/layout.js";
import { readDelimiter } from "../settings/import-options.js";
import { exportWorkbook } from "./export-workbook.js";
import { type RowQuery, select, tableFor } from "./select.js";

/** A file to hand out. Whatever can be refused has been by the time there is one. */
export interface Download {
  readonly name: string;
  readonly type: string;
  /** The signal stops work that is under way when the reader leaves. */
  open(signal: AbortSignal): AsyncIterable<Buffer | string> | Iterable<string>;
}

export const CSV_TYPE = "text/csv; charset=utf-8";

export async function exportRows(
  services: Services,
  query: RowQuery,
  options: ExportOptions,
  signal?: AbortSignal,
): Promise<Download> {
  const table = await tableFor(services, query);
  const { dataset } = table;
  const place = (name: string) => dataset.positions.get(name) ?? originPosition(name) ?? positionOf(dataset, name);
  const chosen = options.columns?.map(place) ?? [...dataset.columns.keys()];
  const origin = options.origin ? ORIGIN_COLUMNS.flatMap((name) => originPosition(name) ?? []) : [];
  const positions = [...chosen, ...origin.filter((position) => !chosen.includes(position))];
  const names = positions.map((position) => ORIGIN_COLUMNS[-1 - position] ?? dataset.columns[position].name);
  // Labels for the chosen columns alone will do.
  const given = options.labels ?? names;
  const labels = given.length === chosen.length ? [...given, ...names.slice(given.length)] : given;
  const delimiter = readDelimiter(options.delimiter ?? ",") ?? "";
  if (positions.length === 0 || new Set(positions).size < positions.length)
    throw badInput("Name at least one column, and each only once.");
  if (labels.length !== positions.length) throw badInput(`Give ${positions.length} labels, one for each column.`);
  if (!DELIMITERS.includes(delimiter))
    throw badInput("The delimiter of an export is a comma, a semicolon, a pipe or `tab`.");
  const selection = await select(services, table, query);
  const stem = [dataset.name, query.provider?.trim(), new Date().toISOString().slice(0, 10)].filter(Boolean).join("-");
  if (options.format === "XLSX") {
    const typeAt = (at: number) => dataset.columns[positions[at]]?.type ?? (names[at] === "_line" ? "integer" : "text");
    const columns = labels.map((label, at) => ({ label, type: typeAt(at) }));
    const lines = (stop: AbortSignal) =>
      exportLines(selection, positions, { kind: "array" }, services.spool.folder, stop);
    return exportWorkbook({ stem, sheet: dataset.name, columns, lines }, options, signal);
  }
  const isCsv = options.format !== "NDJSON";
  if (!isCsv && new Set(labels).size < labels.length)
    throw badInput("The labels are the keys of each object, so they must differ.");
  const format: LineFormat = isCsv ? { kind: "csv", delimiter, raw: options.raw === true } : { kind: "object", labels };
  async function* lines(signal: AbortSignal): AsyncGenerator<Buffer | string> {
    let head = isCsv ? (options.bom ? BOM : "") + (options.raw ? csvLine : harmlessLine)(labels, delimiter) : "";
    // The header waits for the first rows, so that an early failure is an error with a cause and not a broken download.
    for await (const chunk of exportLines(selection, positions, format, services.spool.folder, signal)) {
      if (head) yield head;
      head = "";
      yield chunk;
    }
    if (head) yield head;
  }
  const name = `${stem}.${isCsv ? "csv" : "ndjson"}`;
  if (!options.gzip) return { name, type: isCsv ? CSV_TYPE : "application/x-ndjson", open: lines };
  // The reader hears of a failure through the gzip stream, which the pipeline destroys with it.
  const open = (signal: AbortSignal) =>
    pipeline(Readable.from(lines(signal), { objectMode: false }), createGzip(), () => {});
  return { name: `${name}.gz`, type: "application/gzip", open };
}

/** One JSON object with `head`'s fields and `rows`, each row a list. */
export async function dumpRows(services: Services, provider: string, head: object): Promise<Download["open"]> {
  const table = await tableFor(services, { provider });
  const { columns } = table.dataset;
  const selection = await select(services, table, { provider });
  return async function* (signal) {
    yield JSON.stringify({ ...head, columns: columns.map(({ name }) => name), rows: [] }).slice(0, -2);
    // Each line end becomes a comma, but for the last, which is held back until more comes.
    let held = "";
    for await (const chunk of exportLines(
      selection,
      [...columns.keys()],
      { kind: "array" },
      services.spool.folder,
      signal,
    )) {
      const text = held + chunk.toString("latin1");
      held = text.endsWith("\n") ? "\n" : "";
      yield Buffer.from(text.slice(0, text.length - held.length).replaceAll("\n", ","), "latin1");
    }
    yield "]}";
  };
}

/** An empty file in a provider's layout. */
export function template({ layouts }: Services, name?: string | null): Download {
  const layout = layouts.for(name);
  const { provider } = layout;
  const { names } = new Expected(layout, {});
  if (names.length === 0)
    throw badInput(`The files of ${provider.id} have no header, since its layout names no columns.`);
  const { encoding = "utf-8", delimiter = "," } = provider.options;
  const header = harmlessLine(names, delimiter);
  const needsMark = encoding === "utf-8" && /\P{ASCII}/u.test(header);
  return { name: `${provider.id}-template.csv`, type: CSV_TYPE, open: () => [(needsMark ? BOM : "") + header] };
}
