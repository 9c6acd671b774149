import { readRejected } from "../db/imports/details.js";
import { correctionsHeader, correctionsRecord, NOT_SENT, type Origin } from "../formats/csv/corrections.js";
import { DELIMITERS } from "../formats/csv/delimiter.js";
import { BOM, csvLine } from "../formats/csv/write.js";
import type { Services } from "../imports/services.js";
import { RequestError } from "../messages/errors.js";
import { isFinished } from "../messages/statuses.js";
import type { Reading } from "../pipeline/read-file.js";
import { toImport } from "../reports/report.js";
import { nameKey } from "../settings/names.js";
import { CSV_TYPE, type Download } from "./export.js";
import { requireRecord } from "./select.js";

/** Every record that an import rejected, in a form that can be corrected and uploaded again. */
export async function rejectedFile(services: Services, id: string): Promise<Download> {
  const { status, runId, files, rejectedCount, mode } = toImport(await requireRecord(services, id));
  if (!isFinished(status))
    throw new RequestError(
      "CONFLICT",
      `Import ${id} is ${status}. Its rejected records are complete once it has ended.`,
    );
  const gone = () => new RequestError("STATE_GONE", `The rejected records of import ${id} are no longer kept.`);
  if (runId === undefined && rejectedCount > 0) throw gone();
  const { names, places } = mergeHeaders(files);
  const absent = mode === "UPSERT" ? NOT_SENT : "";
  // The file's own delimiter is the one that its sender's spreadsheet expects.
  const delimiter = DELIMITERS.find((one) => one === files[0].delimiter) ?? ",";
  async function* open(): AsyncGenerator<string> {
    yield BOM + csvLine(correctionsHeader(names, originOf(files)), delimiter);
    let count = 0;
    for await (const batch of readRejected(services.store.engine.read, runId ?? 0)) {
      count += batch.length;
      const lines = batch.map(([file, line, reason, cells]) => {
        const cause = files.length > 1 ? `${files[file].name}: ${reason}` : reason;
        return csvLine(correctionsRecord(line, cause, place(cells, places[file], names.length, absent)), delimiter);
      });
      yield lines.join("");
    }
    if (count < rejectedCount) throw gone();
  }
  return {
    name: `${(files[0].archive ?? files[0].name).replace(/^.*[\\/]|(\.\w+)?\.gz$|\.\w+$/g, "")}-rejected.csv`,
    type: CSV_TYPE,
    open,
  };
}

/** One header for files that each had their own, and where in it each file's cells go. */
function mergeHeaders(files: readonly Reading[]): { names: string[]; places: number[][] } {
  const names: string[] = [];
  const positions = new Map<string, number>();
  const places = files.map((file) => {
    const seen = new Set<string>();
    return file.names.map((name, at) => {
      let key = file.mapping[at]?.column ?? ` ${nameKey(name)}`;
      while (seen.has(key)) key += " again";
      seen.add(key);
      if (!positions.has(key)) positions.set(key, names.push(name) - 1);
      return positions.get(key) as number;
    });
  });
  return { names, places };
}

function place(cells: string[], places: readonly number[], width: number, absent: string): string[] {
  if (places.length === width && places.every((to, at) => to === at)) return cells;
  const placed = Array.from({ length: width }, () => absent);
  for (const [at, to] of places.entries()) placed[to] = cells[at] ?? "";
  return [...placed, ...cells.slice(places.length)];
}

function originOf(files: readonly Reading[]): Origin {
  const orders = new Set(files.flatMap(({ dateOrder }) => dateOrder ?? []));
  const marks = new Set(files.flatMap(({ decimalMark }) => decimalMark ?? []));
  return { dateOrder: [...orders][0], decimalMark: [...marks][0], mixed: orders.size > 1 || marks.size > 1 };
}
