import { writeFileSync } from "node:fs";
import type Database from "better-sqlite3";
import { csvLine } from "../../csv/write.js";
import type { Export } from "./protocol.js";

/** Writes the lines of an `exportLine` query to a file. Cells are quoted here, since SQLite's GLOB took twice as long. */
export function exportLines(statement: Database.Statement, { parameters, fd, stop, delimiter }: Export): void {
  const needsQuotes = new RegExp(`["\\r\\n${delimiter}]`);
  const mark = delimiter?.charCodeAt(0) ?? 0;
  let text = "";
  const write = () => {
    const bytes = Buffer.from(text);
    for (let at = 0; at < bytes.length; at++) if (bytes[at] === 0) bytes[at] = mark;
    writeFileSync(fd, bytes);
    text = "";
  };
  for (const line of statement.pluck().iterate(...parameters) as Iterable<string>) {
    text += delimiter && needsQuotes.test(line) ? csvLine(line.split("\0"), delimiter) : `${line}\n`;
    if (text.length < 65_536) continue;
    if (Atomics.load(stop, 0) !== 0) return;
    write();
  }
  write();
}
