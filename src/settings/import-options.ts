import iconv from "iconv-lite";
import { z } from "zod";
import { badInput } from "../messages/errors.js";
import { timezoneName } from "../values/timezone.js";
import { explain } from "./explain.js";
import { choice, enumChoice, flag, number, readable, scalar, whole } from "./fields.js";

const DELIMITER_WORDS = new Map(Object.entries({ tab: "\t", "\\t": "\t", comma: ",", semicolon: ";", pipe: "|" }));

export function readDelimiter(text: string): string | undefined {
  return DELIMITER_WORDS.get(text.toLowerCase()) ?? (/^[^"\r\n\0]{1,8}$/.test(text) ? text : undefined);
}

function readEncoding(text: string): string | undefined {
  const encoding = text.trim().toLowerCase();
  if (/^utf-?8(-?(bom|sig))?$/.test(encoding)) return "utf-8";
  return iconv.encodingExists(encoding) && !/^(base64|hex|binary|_)/.test(encoding) ? encoding : undefined;
}

/** The options that a provider may have as its defaults. */
export const providerOptions = {
  mode: enumChoice(["append", "replace", "upsert", "delete"]).describe(
    "What a file does to the provider's rows. `append` by default.",
  ),
  background: flag.describe("Answer once the file is safely received, and load it from the queue."),
  dryRun: flag.describe("Do everything but store."),
  force: flag.describe("Load a file that was already loaded."),
  maxRejected: whole(0).describe("Fail if more records than this are rejected. 0 is all or nothing."),
  maxShrink: number(0, 1).describe("Fail a `replace` that would lose more than this share of the rows."),
  onMissing: enumChoice(["warn", "reject"]).describe(
    "What becomes of a record whose row or parent is missing. `warn` by default.",
  ),
  allowEmpty: flag.describe("Accept a file with no records."),
  header: flag.describe("Whether the file has a header. Detected by default."),
  headerLine: whole(1).describe("The line of the header. Lines above it are skipped."),
  encoding: readable(readEncoding, "a known encoding, such as utf-8, utf-16le or windows-1250").describe(
    "The encoding. Detected by default.",
  ),
  delimiter: readable(readDelimiter, "a delimiter, such as ; or tab").describe(
    "The character between cells, or `tab`. Detected by default.",
  ),
  dateOrder: choice(["DMY", "MDY", "YMD"]).describe("The order in dates such as 03/04/2024. Detected by default."),
  decimalMark: choice([".", ","]).describe("The decimal mark. Detected by default."),
  timezone: readable(timezoneName, "a time zone, such as Europe/Berlin").describe(
    "The zone of times that have no offset. UTC by default.",
  ),
  trim: flag.describe("Whether spaces around a cell are removed. True by default."),
  nulls: z.array(scalar).describe("The words that mean null in columns that are not text."),
  raggedRows: enumChoice(["reject", "keep"]).describe(
    "What becomes of records with too many cells, and of a file with too few. `reject` by default.",
  ),
};

export const importOptionsSchema = z
  .strictObject({
    ...providerOptions,
    columns: z.array(z.string()).min(1).describe("The column of each cell by position, whatever the header says."),
  })
  .partial();

export type ImportOptions = z.output<typeof importOptionsSchema>;

/** Checks the options of one import. A null means that the option was left out. */
export function checkOptions(given: object): ImportOptions {
  const present = Object.fromEntries(Object.entries(given).filter(([, value]) => (value ?? null) !== null));
  const result = importOptionsSchema.safeParse(present, { reportInput: true });
  if (result.success) return result.data;
  const [{ path, text }] = explain(result.error.issues, importOptionsSchema);
  throw badInput(`Option ${path.join(".")}: ${text}`);
}
