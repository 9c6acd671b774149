import { CHUNK_SIZE } from "../files/streams.js";
import { SHEET_ROWS } from "../formats/xlsx/cell-name.js";
import type { SheetToWrite } from "../formats/xlsx/write-workbook.js";
import type { ExportOptions } from "../generated/schema.js";
import { badInput, RequestError } from "../messages/errors.js";
import { quoted } from "../messages/message.js";
import { type ColumnType, TYPES } from "../values/column-types.js";
import type { Download } from "./export.js";

const XLSX_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet";

/** In UTF-16 code units, as Excel counts. */
const LONGEST_CELL = 32_767;
const LF = 10;

export interface WorkbookExport {
  /** The file's name, without its ending. */
  readonly stem: string;
  readonly sheet: string;
  readonly columns: readonly { readonly label: string; readonly type: ColumnType }[];
  /** The rows, as a JSON list on each line. Every call gives the same. */
  lines(signal: AbortSignal): AsyncIterable<Buffer>;
}

const refuse = (text: string): RequestError => new RequestError("LIMIT_EXCEEDED", text);
const figure = (count: number): string => count.toLocaleString("en-US");

/**
 * The rows as a workbook. They are first read through once, since what Excel cannot hold must be
 * refused before the first byte is sent: after that, an error could only be a broken download.
 */
export async function exportWorkbook(
  source: WorkbookExport,
  { gzip }: ExportOptions,
  signal = new AbortController().signal,
): Promise<Download> {
  if (gzip) throw badInput("A workbook is already compressed. Leave out gzip.");
  const { writeWorkbook } = await import("../formats/xlsx/write-workbook.js");
  const rowCount = await countFitting(source, signal);
  const columns = source.columns.map(({ label, type }): SheetToWrite["columns"][number] => {
    const { encoding } = TYPES[type];
    return { label, type: encoding === "json" ? "text" : encoding };
  });
  return {
    name: `${source.stem}.xlsx`,
    type: XLSX_TYPE,
    open: (stop) => writeWorkbook({ name: source.sheet, columns, rowCount, batches: rowsOf(source, stop) }),
  };
}

async function countFitting(source: WorkbookExport, signal: AbortSignal): Promise<number> {
  const checkCells = (cells: readonly unknown[], line: number) => {
    const at = cells.findIndex((cell) => typeof cell === "string" && cell.length > LONGEST_CELL);
    if (at < 0) return;
    throw refuse(
      `Row ${figure(line)} would have ${figure(String(cells[at]).length)} characters in ${quoted(source.columns[at].label)}, and a cell in Excel holds ${figure(LONGEST_CELL)}. Leave that column out, or export as CSV.`,
    );
  };
  checkCells(
    source.columns.map(({ label }) => label),
    1,
  );
  let line = 1;
  for await (const lines of wholeLines(source.lines(signal))) {
    for (let start = 0; start < lines.length; ) {
      const end = lines.indexOf(LF, start);
      if (++line > SHEET_ROWS)
        throw refuse(
          `There are more than ${figure(SHEET_ROWS - 1)} rows, which is all that a sheet in Excel holds below its header. Export fewer with a filter, or export as CSV.`,
        );
      if (end - start > LONGEST_CELL) checkCells(parse(source, lines.toString("utf8", start, end))[0], line);
      start = end + 1;
    }
  }
  return line - 1;
}

async function* rowsOf(source: WorkbookExport, signal: AbortSignal): SheetToWrite["batches"] {
  for await (const lines of wholeLines(source.lines(signal)))
    yield parse(source, lines.toString("utf8", 0, lines.length - 1));
}

function parse({ columns }: WorkbookExport, lines: string): (string | number | boolean | null)[][] {
  const rows = JSON.parse(`[${lines.replaceAll("\n", ",")}]`);
  for (const [at, { type }] of columns.entries()) {
    if (TYPES[type].encoding !== "json") continue;
    for (const row of rows) if (row[at] !== null) row[at] = JSON.stringify(row[at]);
  }
  return rows;
}

/** Chunks that each end with a line. They are small, since rows and their XML take many times the room. */
async function* wholeLines(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  let held: Buffer[] = [];
  for await (const large of chunks)
    for (let at = 0; at < large.length; at += CHUNK_SIZE) {
      const chunk = large.subarray(at, at + CHUNK_SIZE);
      const end = chunk.lastIndexOf(LF) + 1;
      if (end > 0) {
        yield Buffer.concat([...held, chunk.subarray(0, end)]);
        held = [];
      }
      held.push(chunk.subarray(end));
    }
}
