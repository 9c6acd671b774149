import type { MessageCode } from "../src/client/browser.js";

const SAVE_AS_CSV = "In your spreadsheet, choose Save As, then CSV UTF-8, and upload that file.";
const CORRECT = "Correct the records listed under Problems, and upload the file again.";
const CHECK_LAYOUT = "Check that the right provider is chosen, and compare the first line with its template.";
const TELL_OPERATOR = "Nothing is wrong with your file. Try again, and if it persists, tell whoever runs this server.";

/** Each cause in a spreadsheet user's words, and what to do if it fails an import. */
const CAUSES: Partial<Record<MessageCode, [title: string, advice?: string]>> = {
  NOT_CSV: ["This is not a CSV file", SAVE_AS_CSV],
  EMPTY_FILE: ["The file has no records", "Check that you saved the sheet that holds the data."],
  BAD_GZIP: ["The compressed file is damaged", "Compress it again, or upload it uncompressed."],
  ENCODING_GUESSED: ["The encoding was guessed"],
  AMBIGUOUS_DELIMITER: ["The separator is unclear", "Choose the separator under Reading options when you upload."],
  AMBIGUOUS_DATE: ["The dates read two ways", "Choose how dates are written under Reading options when you upload."],
  AMBIGUOUS_NUMBER: ["The numbers read two ways", "Choose the decimal mark under Reading options when you upload."],
  BAD_QUOTE: ["A quote is not closed"],
  BAD_VALUE: ["A value does not fit its column"],
  REQUIRED: ["A required value is missing"],
  MISSING_COLUMN: ["Columns are missing", CHECK_LAYOUT],
  DUPLICATE_COLUMN: ["A column comes twice", "Remove or rename one of the two, and upload the file again."],
  DROPPED_COLUMNS: ["Some columns are not stored"],
  NEAR_MISS_COLUMN: ["A column's name nearly matches"],
  LAYOUT_MISMATCH: ["The columns are not the expected ones", CHECK_LAYOUT],
  NO_VALID_ROWS: ["No record could be accepted", CORRECT],
  TOO_MANY_REJECTED: ["Too many records were rejected", CORRECT],
  TOO_MUCH_SHRINK: ["Too many rows would be lost", "Check that the file is complete. To add rows, use the mode Add."],
  DUPLICATE_KEY: ["The key is already there"],
  DUPLICATE_IMPORT: ["The file was already loaded"],
  CORRECTIONS: ["The file holds corrected records"],
  LIMIT_EXCEEDED: ["The file is past a limit", "Split the file, or ask whoever runs this server to raise the limit."],
  INTERRUPTED: ["The upload broke off", "Upload the file again, and keep the page open until it is sent."],
  STORAGE_FAILED: ["The server could not store the rows", TELL_OPERATOR],
  TARGET_FAILED: ["The server could not pass the rows on", TELL_OPERATOR],
  INTERNAL_ERROR: ["The server had a fault", TELL_OPERATOR],
};

/** Most other codes read well enough as words: `TOO_MANY_CELLS` is "Too many cells". */
export const titleOf = (code: MessageCode): string =>
  CAUSES[code]?.[0] ?? code[0] + code.slice(1).toLowerCase().replaceAll("_", " ");

export const adviceFor = (code: MessageCode): string => CAUSES[code]?.[1] ?? "Correct the file, and upload it again.";
