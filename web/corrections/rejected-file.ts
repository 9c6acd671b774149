import { parse } from "csv-parse/browser/esm/sync";
import type { CallOptions, Client } from "../../src/client/browser.js";
import { correctionsRecord, undoCorrections } from "../../src/formats/csv/corrections.js";
import { csvLine } from "../../src/formats/csv/write.js";

export interface RejectedRecord {
  /** Its line in the file that was sent. */
  readonly line: number;
  readonly reason: string;
  readonly cells: readonly string[];
}

/** An import's rejected.csv, taken apart. */
export interface RejectedFile {
  /** Its first line as it came, which tells the server that these are corrections, and how they spell their values. */
  readonly header: readonly string[];
  readonly names: readonly string[];
  readonly delimiter: string;
  readonly records: readonly RejectedRecord[];
}

/** The page holds the first records up to this size. The download has them all. */
const MOST_CHARACTERS = 4_000_000;

export async function readRejected(client: Client, id: string, call: CallOptions = {}): Promise<RejectedFile> {
  const address = await client.rejectedUrl(id, call);
  const response = address ? await fetch(address, { signal: call.signal }) : undefined;
  if (!response?.ok || !response.body) throw new Error("The rejected records are no longer kept.");
  const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
  let text = "";
  for (let next = await reader.read(); !next.done; next = await reader.read()) {
    text += next.value;
    if (text.length > MOST_CHARACTERS) {
      await reader.cancel();
      return parseRejected(wholeRecords(text));
    }
  }
  return parseRejected(text);
}

/** Up to the last line end that is outside quotes. */
function wholeRecords(text: string): string {
  let end = 0;
  for (let at = 0, isQuoted = false; at < text.length; at++) {
    if (text[at] === '"') isQuoted = !isQuoted;
    else if (text[at] === "\n" && !isQuoted) end = at + 1;
  }
  return text.slice(0, end);
}

function parseRejected(text: string): RejectedFile {
  const delimiter = /[,;\t|]/.exec(text)?.[0] ?? ",";
  const [header, ...lines] = parse(text, { delimiter, record_delimiter: "\n", relax_column_count: true });
  const asSent = (cells: string[]) => undoCorrections({ line: 0, cells, flaw: undefined }).cells;
  const records = lines.map((cells) => ({ line: Number(cells[0]), reason: cells[1], cells: asSent(cells) }));
  return { header, names: asSent(header), delimiter, records };
}

/** Writes records as a file of corrections. `lines` has the line on which each starts there, as messages will name it. */
export function writeCorrections({ header, names, delimiter }: RejectedFile, records: readonly RejectedRecord[]) {
  const texts = records.map(({ line, cells }) => {
    const width = Math.max(names.length || cells.length, cells.findLastIndex((cell) => cell !== "") + 1);
    return csvLine(correctionsRecord(line, "", cells.slice(0, width)), delimiter);
  });
  const parts = [csvLine(header, delimiter), ...texts];
  let next = 1;
  const lines = parts.slice(0, -1).map((part) => {
    next += part.match(/\r\n|\r|\n/g)?.length ?? 0;
    return next;
  });
  return { blob: new Blob(parts), lines };
}
