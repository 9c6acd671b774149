import { bytesOf, type SourceFile } from "../files/source-file.js";
import { type Content, contentsOf } from "./contents.js";
import type { Expectation } from "./csv/delimiter.js";
import { type CsvOptions, openCsv } from "./csv/open-csv.js";
import type { RecordFile } from "./record-file.js";

export interface RecordOptions extends CsvOptions {
  /** Which sheet to read, if the file is a workbook. */
  readonly sheet?: string;
  /** Take the only table among sheets of notes. That is for `init`, whose choice a person then looks over. */
  readonly guessesSheet?: boolean;
}

/** Opens one table, as `contentsOf` gives it, whatever its format. */
export async function openRecords(
  content: Content,
  options: RecordOptions,
  expectation: Expectation,
): Promise<RecordFile> {
  if (Symbol.asyncIterator in content) return openCsv(content, options, expectation);
  const { openSheet } = await import("./xlsx/open-sheet.js");
  return openSheet(content, options, expectation);
}

/** What the start of a file's first table shows. */
export async function firstTable(
  file: SourceFile,
  options: RecordOptions,
  expectation: Expectation,
): Promise<Omit<RecordFile, "records" | "close">> {
  for await (const { content } of contentsOf(bytesOf(file, new AbortController().signal), options, expectation)) {
    const table = await openRecords(content, options, expectation);
    await table.close();
    return table;
  }
  throw new Error("A file gave no table, and no reason.");
}
