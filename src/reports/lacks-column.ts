import type { Message } from "../messages/message.js";

/** Whether an import's summary says that the file lacks a column, and was loaded without it. */
export const lacksColumn = (summary: readonly Pick<Message, "code" | "severity">[]): boolean =>
  summary.some(({ code, severity }) => code === "MISSING_COLUMN" && severity === "WARNING");
