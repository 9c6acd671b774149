import type { Message } from "../messages/message.js";
import type { CsvFile } from "./csv/open-csv.js";

/** An open table, of a CSV file or a sheet. Only text has a delimiter and a decoder. */
export interface RecordFile
  extends Pick<CsvFile, "sample" | "corrections" | "records" | "close">,
    Partial<Pick<CsvFile, "delimiter" | "decoder">> {
  readonly sheet?: {
    readonly name: string;
    /** The column of each record's first cell, from 0. */
    readonly firstColumn: number;
  };
  /** What there is to say of the file as a whole. It may grow until the last record is read, and whoever says one removes it. */
  readonly messages?: Message[];
}
