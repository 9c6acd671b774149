import { codeOf, textOf } from "../messages/errors.js";

const CAUSES: [RegExp, string][] = [
  [/^(SQLITE_FULL|ENOSPC|EDQUOT|EFBIG|53100)/, "The server's disk is full."],
  [/^(SQLITE_BUSY|SQLITE_LOCKED|55P03)/, "Another program has kept the database locked."],
  [/^(SQLITE_READONLY|EROFS|25006)/, "The database is read-only."],
  [/^(SQLITE_CORRUPT|SQLITE_NOTADB|XX001|XX002)/, "The database is damaged, or is no database."],
  [/^(SQLITE_IOERR|EIO$|58030)/, "The server's disk failed, or is full."],
  [/^SQLITE_CANTOPEN/, "The database file cannot be opened."],
  [/^57014/, "The database took too long, and the query was stopped."],
  [
    /^(CONNECTION_LOST|ECONN|EPIPE|ETIMEDOUT|ENOTFOUND|EAI_AGAIN|EHOSTUNREACH|08...$|57P0|53300|25P03)/,
    "The database cannot be reached, or the connection to it was lost.",
  ],
];

/** A failure of the database. It has only the driver's code and text, since the rest can hold cells or a password. */
export class StorageError extends Error {
  override readonly name = "StorageError";
  readonly code: string;

  constructor(error: unknown, code = codeOf(error) ?? "CONNECTION_LOST") {
    super(textOf(error) || code);
    this.code = code;
  }
}

/** What a client may be told, if the database or the disk is at fault and not our code. */
export function storageCause(error: unknown): string | undefined {
  const code = codeOf(error) ?? "";
  if (!(error instanceof StorageError) && !/^(ENOSPC|EDQUOT|EFBIG|EROFS|EIO)$/.test(code)) return undefined;
  return CAUSES.find(([codes]) => codes.test(code))?.[1];
}
