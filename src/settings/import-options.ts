import * as z from "zod";
import { iconv } from "../lazy/libraries.js";
import { badInput } from "../messages/errors.js";
import { timezoneName } from "../values/timezone.js";
import { explain } from "./explain.js";
import { choice, enumChoice, flag, number, readable, scalar, whole } from "./fields.js";
import { formatsSchema } from "./formats.js";
import { mappingSchema } from "./mapping.js";

const DELIMITER_WORDS = new Map(Object.entries({ tab: "\t", "\\t": "\t", comma: ",", semicolon: ";", pipe: "|" }));

export function readDelimiter(text: string): string | undefined {
  return DELIMITER_WORDS.get(text.toLowerCase()) ?? (/^[^"\r\n\0]{1,8}$/.test(text) ? text : undefined);
}

const readQuote = (text: string): string | undefined =>
  /^none$/i.test(text) ? "none" : /^[^\s\p{L}\p{N}\p{C}]$/u.test(text) && text.length === 1 ? text : undefined;

function readEncoding(text: string): string | undefined {
  const encoding = text.trim().toLowerCase();
  if (/^utf-?8(-?(bom|sig))?$/.test(encoding)) return "utf-8";
  return iconv().encodingExists(encoding) && !/^(base64|hex|binary|_)/.test(encoding) ? encoding : undefined;
}

/** All that is known of an option. Its settings key, its flag and its checks follow from this. */
interface Option<Schema extends z.ZodType = z.ZodType> {
  /** Checks a value, and describes the option. */
  readonly schema: Schema;
  /** What its flag takes. A switch takes nothing, and has a `--no-` form to undo a provider's default. */
  readonly takes?: string;
  /**
   * `rows` decides which rows a file gives, so it counts in the check for duplicates. A `guard` only decides whether
   * they land, and `run` how the import is run.
   */
  readonly affects: "rows" | "guard" | "run";
  /** The value that means the same as leaving it out, if there is one. */
  readonly usual?: unknown;
}

const option = <Schema extends z.ZodType>(
  affects: Option["affects"],
  schema: Schema,
  takes: string | undefined,
  description: string,
): Option<Schema> => ({ affects, schema: schema.describe(description), takes });

const toggle = (affects: Option["affects"], description: string) => option(affects, flag, undefined, description);

/** Every import option. `ImportOptions` in `schema.graphql` has a field for each, which a test checks. */
export const OPTIONS = {
  mode: option(
    "rows",
    enumChoice(["append", "replace", "sync", "upsert", "delete"]),
    "<append|replace|sync|upsert|delete>",
    "What a file does to the provider's rows. `append` by default.",
  ),
  background: toggle("run", "Answer once the file is safely received, and load it from the queue."),
  dryRun: toggle("run", "Do everything but store."),
  force: toggle("run", "Load a file that was already loaded."),
  maxRejected: option(
    "guard",
    whole(0),
    "<count>",
    "Fail if more records than this are rejected. 0 is all or nothing.",
  ),
  maxShrink: option(
    "guard",
    number(0, 1),
    "<share>",
    "Fail a `replace` or `sync` that would lose more than this share of the rows.",
  ),
  onMissing: option(
    "guard",
    enumChoice(["warn", "reject"]),
    "<warn|reject>",
    "What becomes of a record whose row or parent is missing. `warn` by default.",
  ),
  allowEmpty: toggle("guard", "Accept a file with no records."),
  sheet: option("rows", scalar, "<name>", "The sheet to read, if the file is a workbook with several."),
  header: toggle("rows", "Whether the file has a header. Detected by default."),
  headerLine: option("rows", whole(1), "<line>", "The line of the header. Lines above it are skipped."),
  unitLines: option(
    "rows",
    whole(0, 20),
    "<count>",
    "How many records under the header hold units or further names. Guessed by default.",
  ),
  footerLines: option("rows", whole(0, 100), "<count>", "How many closing records are a footer. Guessed by default."),
  mapping: option(
    "rows",
    mappingSchema,
    "<source=column>",
    "Send the cells under a header's name, or those of `cell 3`, to a column. With no column they are dropped.",
  ),
  encoding: option(
    "rows",
    readable(readEncoding, "a known encoding, such as utf-8, utf-16le or windows-1250"),
    "<name>",
    "The encoding. Detected by default.",
  ),
  delimiter: option(
    "rows",
    readable(readDelimiter, "a delimiter, such as ; or tab"),
    "<character>",
    "The character between cells, or `tab`. Detected by default.",
  ),
  quote: option(
    "rows",
    readable(readQuote, "a quote character, or none"),
    "<character>",
    "The character around a quoted cell, or `none`. Detected by default.",
  ),
  dateOrder: option(
    "rows",
    choice(["DMY", "MDY", "YMD"]),
    "<DMY|MDY|YMD>",
    "The order in dates such as 03/04/2024. Detected by default.",
  ),
  decimalMark: option("rows", choice([".", ","]), "<mark>", "The decimal mark. Detected by default."),
  timezone: {
    ...option(
      "rows",
      readable(timezoneName, "a time zone, such as Europe/Berlin"),
      "<zone>",
      "The zone of times that have no offset. UTC by default.",
    ),
    usual: "UTC",
  },
  trim: { ...toggle("rows", "Whether spaces around a cell are removed. True by default."), usual: true },
  formats: option(
    "rows",
    formatsSchema,
    "<yaml>",
    "How single columns spell their dates and numbers, such as `{ Sold: { dateOrder: MDY } }`.",
  ),
  nulls: option("rows", z.array(scalar), "<list>", "The words that mean null in columns that are not text."),
  raggedRows: {
    ...option(
      "rows",
      enumChoice(["reject", "keep"]),
      "<reject|keep>",
      "What becomes of records with too many cells, and of a file with too few. `reject` by default.",
    ),
    usual: "REJECT",
  },
  columns: option(
    "rows",
    z.array(z.string()).min(1),
    "<list>",
    "The column of each cell by position, whatever the header says.",
  ),
};

export type OptionName = keyof typeof OPTIONS;
export const OPTION_NAMES = Object.keys(OPTIONS) as OptionName[];

const schemas = Object.fromEntries(OPTION_NAMES.map((name) => [name, OPTIONS[name].schema])) as {
  [Name in OptionName]: (typeof OPTIONS)[Name]["schema"];
};

const importOptionsSchema = z.strictObject(schemas).partial();

/** The options that a provider may have as its defaults. Its `columns` and `aliases` are its layout, and no options. */
export const providerOptions = importOptionsSchema.omit({ columns: true, mapping: true }).shape;

export type ImportOptions = z.output<typeof importOptionsSchema>;

/** Checks the options of one import. A null means that the option was left out. */
export function checkOptions(given: object): ImportOptions {
  const present = Object.fromEntries(Object.entries(given).filter(([, value]) => (value ?? null) !== null));
  if (Object.keys(present).length === 0) return {};
  const result = importOptionsSchema.safeParse(present, { reportInput: true, jitless: true });
  if (result.success) return result.data;
  const [{ path, text }] = explain(result.error.issues, importOptionsSchema);
  throw badInput(`Option ${path.join(".")}: ${text}`);
}
