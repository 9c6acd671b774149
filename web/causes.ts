import type { MessageCode } from "../src/client/browser.js";

const SAVE_AS = "In your spreadsheet, choose Save As, then Excel Workbook or CSV UTF-8, and upload that file.";
const CORRECT = "Correct the records listed under Problems, and upload the file again.";
const MATCH = "Check that the right provider is chosen, and say in the preview where each column goes.";
const TELL_OPERATOR = "Nothing is wrong with your file. Try again, and if it persists, tell whoever runs this server.";
const choose = (what: string) => `Choose ${what} under Reading options when you upload.`;

/** Each cause in a spreadsheet user's words, and what to do if it fails an import. */
const CAUSES: Record<MessageCode, [title: string, advice?: string]> = {
  UNKNOWN_PROVIDER: ["The sender has no layout of its own"],
  NOT_CSV: ["This kind of file cannot be read", SAVE_AS],
  EMPTY_FILE: ["The file has no records", "Check that you saved the sheet that holds the data."],
  BAD_GZIP: ["The compressed file is damaged", "Compress it again, or upload it uncompressed."],
  BAD_ARCHIVE: ["The file cannot be unpacked", "Save or zip it again, without a password, and upload that file."],
  MEMBER_SKIPPED: ["A file in the zip is no table"],
  AMBIGUOUS_SHEET: ["The workbook has several sheets", "Choose the sheet in the preview."],
  UNKNOWN_SHEET: ["The sheet is missing", "Choose the sheet in the preview."],
  SHEET_CHOSEN: ["One of several sheets was read"],
  HIDDEN_ROWS: ["Hidden rows were read too"],
  MERGED_CELLS: ["Some cells are merged"],
  ENCODING_GUESSED: ["Accented letters may be misread"],
  GARBLED_TEXT: ["Some letters look garbled"],
  DIALECT_GUESSED: ["The file has unusual quotes"],
  AMBIGUOUS_DELIMITER: ["The separator is unclear", choose("the separator")],
  AMBIGUOUS_DATE: ["The dates read two ways", choose("how dates are written")],
  AMBIGUOUS_NUMBER: ["The numbers read two ways", choose("the decimal mark")],
  AMBIGUOUS_TIME: ["A time came twice as the clocks went back"],
  CENTURY_GUESSED: ["A year has only two digits"],
  MIXED_CURRENCY: ["A column has two currencies"],
  BAD_QUOTE: ["A quote is not closed"],
  STRAY_QUOTE: ["A cell has a quote in it"],
  BAD_VALUE: ["A value does not fit its column"],
  REQUIRED: ["A required value is missing"],
  TIME_DROPPED: ["Part of a time was left out"],
  DIGITS_DROPPED: ["A long number lost digits"],
  BAD_MAPPING: ["The file lacks a column that you matched", MATCH],
  MISSING_COLUMN: ["Columns are missing", MATCH],
  DUPLICATE_COLUMN: ["A column comes twice", "Say in the preview which of the two is meant, or remove the other."],
  DROPPED_COLUMNS: ["Some columns are not stored"],
  NEAR_MISS_COLUMN: ["A column's name nearly matches"],
  LAYOUT_MISMATCH: ["The columns are not the expected ones", MATCH],
  UNKNOWN_HEADER: ["The column names are not known", MATCH],
  POSSIBLE_TOTAL: ["A record looks like a total", "It was kept as a row. If it is a total, remove it from the file."],
  POSSIBLE_HEADER: ["The first line may hold column names", MATCH],
  HEADER_MENDED: ["The column names were put right"],
  HEADER_REPEATED: ["The column names came again"],
  ROW_NAMES: ["The first column has no name"],
  TITLE_SKIPPED: ["A title was left out"],
  SECOND_TABLE: ["The file may hold a second table"],
  UNITS_SKIPPED: ["A line of units was left out"],
  LINE_SKIPPED: ["A comment or a ruler was left out"],
  FOOTER_SKIPPED: ["A total or a footer was left out"],
  RECORD_JOINED: ["A broken line was joined"],
  TOO_MANY_CELLS: ["A record has too many cells"],
  TOO_FEW_CELLS: ["A record has too few cells"],
  NO_VALID_ROWS: ["No record could be accepted", CORRECT],
  TOO_MANY_REJECTED: ["Too many records were rejected", CORRECT],
  TOO_MUCH_SHRINK: ["Too many rows would be lost", "Check that the file is complete. To add rows, use the mode Add."],
  DUPLICATE_KEY: ["The same row is already there"],
  MISSING_ROW: ["There is no such row to change"],
  MISSING_PARENT: ["The row that it belongs to is missing"],
  ROW_IN_USE: ["Another provider has rows that belong to this one"],
  NOTHING_REMOVED: ["No rows were removed"],
  REJECTED_ROWS_REMOVED: ["The rows of rejected records were removed"],
  DUPLICATE_IMPORT: ["The file was already loaded"],
  LOADED_BEFORE: ["The file was loaded before, and read differently"],
  RUN_AGAIN: ["The file was loaded again after an interruption"],
  CORRECTIONS: ["The file holds corrected records"],
  UNUSUAL: ["The file is unlike the earlier ones"],
  AWAITS_REVIEW: ["Someone has to approve a file first"],
  SUPERSEDED: ["A later file took this one's place", "Nothing. The later file counts."],
  OUT_OF_ORDER: ["A later file landed first", "If this file is the newer one after all, upload it again."],
  FILE_CHANGED: ["The file changed while it was read", "Send it again once it is complete."],
  NO_RECORD_TYPE: ["A record is of no known kind"],
  NO_ACTION: ["A record does not say what to do with it"],
  EXPRESSION_FAILED: ["A value could not be worked out"],
  TRANSFORM_FAILED: ["A record could not be converted"],
  MESSAGES_CAPPED: ["There are more than can be listed"],
  LIMIT_EXCEEDED: ["The file is past a limit", "Split the file, or ask whoever runs this server to raise the limit."],
  INTERRUPTED: ["The upload broke off", "Upload the file again, and keep the page open until it is sent."],
  UNREADABLE_FILE: ["The server could not open the file", TELL_OPERATOR],
  STORAGE_FAILED: ["The server could not store the rows", TELL_OPERATOR],
  TARGET_REJECTED: ["A record could not be passed on"],
  TARGET_MAPPING: ["The store expects other types"],
  TARGET_FAILED: ["The server could not pass the rows on", TELL_OPERATOR],
  INTERNAL_ERROR: ["The server had a fault", TELL_OPERATOR],
};

export const titleOf = (code: MessageCode): string => CAUSES[code][0];

export const adviceFor = (code: MessageCode): string => CAUSES[code][1] ?? "Correct the file, and upload it again.";

/** Whether the cause lies in which cell goes to which column. Other faults then often follow from it. */
export const isAboutColumns = ({ code }: { code: MessageCode }): boolean =>
  CAUSES[code][1] === MATCH || code === "DUPLICATE_COLUMN";
