import { codeOf, textOf } from "../messages/errors.js";

const UNREACHABLE =
  /^(CONNECTION_LOST|COMMIT_UNKNOWN|ECONN|EPIPE|ETIMEDOUT|ENOTFOUND|EAI_AGAIN|EHOST|ENET|08...$|57P0|53300|25P03)/;

const CAUSES: [RegExp, string][] = [
  [/^(SQLITE_FULL|ENOSPC|EDQUOT|EFBIG|53100)/, "The server's disk is full."],
  [/^(SQLITE_BUSY|SQLITE_LOCKED|55P03)/, "Another program has kept the database locked."],
  [/^(SQLITE_READONLY|EROFS|25006)/, "The database is read-only."],
  [/^(SQLITE_CORRUPT|SQLITE_NOTADB|XX001|XX002)/, "The database is damaged, or is no database."],
  [/^(SQLITE_IOERR|EIO$|58030)/, "The server's disk failed, or is full."],
  [/^SQLITE_CANTOPEN/, "The database file cannot be opened."],
  [/^(57014|QUERY_TIMEOUT)/, "The database took too long, and the query was stopped."],
  [/^POOL_BUSY/, "The database is busy, and no connection to it came free in time."],
  [/^42501/, "The database's role lacks a right that it needs."],
  [/^COMMIT_UNKNOWN/, "The database was lost during a commit, which took effect whole or not at all. Look up which."],
  [UNREACHABLE, "The database cannot be reached, or the connection to it was lost."],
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

/** Whether the database went away or stopped being the primary, so that the same work may well succeed later. */
export const isOutage = (error: unknown): boolean =>
  error instanceof StorageError && (UNREACHABLE.test(error.code) || error.code === "25006");
