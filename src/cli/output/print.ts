import { inertJson } from "../../targets/terminal.js";

/** Text as one line that a terminal can only show. Cells and file names may hold anything. */
export const plain = (text: string): string =>
  text.replace(/[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu, (char) => (/\s/.test(char) ? " " : "\uFFFD"));

export function print(lines: readonly string[], stream: NodeJS.WriteStream = process.stdout): void {
  stream.write(lines.map((line) => `${plain(line)}\n`).join(""));
}

export function printJson(value: unknown, stream: NodeJS.WriteStream = process.stdout): void {
  stream.write(`${inertJson(JSON.stringify(value))}\n`);
}

export const warn = (text: string): void => print([`csv-intake: ${text}`], process.stderr);

/** A value as a table shows it, with nothing for a null. */
export const cellText = (value: unknown): string =>
  typeof value === "object" && value !== null ? JSON.stringify(value) : String(value ?? "");

/** A moment as a table shows it, to the second. */
export const timeText = (moment = "-"): string => moment.replace(/\.\d+/, "");

/** Lines with their cells in columns. */
export function table(rows: readonly (readonly string[])[]): string[] {
  const widths = rows[0].map((_, at) => rows.reduce((most, row) => Math.max(most, row[at].length), 0));
  return rows.map((row) =>
    row
      .map((cell, at) => cell.padEnd(widths[at]))
      .join("  ")
      .trimEnd(),
  );
}
