import { codeAt } from "../../values/code-at.js";
import { scratchText, scratchUnits } from "../../values/scratch-text.js";
import { isEmpty } from "../record.js";
import type { Framing, Refine } from "./framer.js";
import { endsInEscape } from "./line-ends.js";
import { type Dialect, Scanner } from "./scanner.js";

// What some files need beyond a delimiter and a quote. Each rewrites a record that the framer has cut.

/** Puts a line together again that was read with the `outer` delimiter, and reads it in its own dialect. */
export function unwrap(outer: string, { dialect, limits }: Framing): Refine {
  const scanner = new Scanner(dialect, limits.columns);
  return (record) => {
    const line = record.cells.slice(0, record.cells.findLastIndex((cell) => cell !== "") + 1).join(outer);
    const isWhole = scanner.over(line).scan(0, line.length, Infinity) === "whole" && scanner.end === line.length;
    if (!isWhole) scanner.scan(0, line.length, Infinity, true);
    record.cells = scanner.cells;
    record.flaw = !isWhole ? "bad-quote" : scanner.stray ? "stray-quote" : undefined;
  };
}

/** Columns that are lined up with spaces, any run of which is one delimiter. */
export function splitAligned({ quote }: Dialect): Refine {
  return (record, text) => {
    const mayHaveEmpty = quote !== "" && text.includes(quote + quote);
    if (!mayHaveEmpty || record.flaw) {
      record.cells = record.cells.filter((cell) => cell !== "");
      return;
    }
    // An empty cell counts if it is in quotes, which only the text shows.
    let at = 0;
    record.cells = record.cells.filter((cell) => {
      const isQuoted = text[at] === quote;
      at += cell.length + 1 + (isQuoted ? cell.split(quote).length + 1 : 0);
      return cell !== "" || isQuoted;
    });
  };
}

export const dropOuterPipes: Refine = (record, text) => {
  const cells = text.split(/(?<!\\)\|/).map((cell) => cell.replaceAll("\\|", "|").trim());
  if (cells.length > 2 && isEmpty(cells[0]) && isEmpty(cells[cells.length - 1])) record.cells = cells.slice(1, -1);
};

const NULL = "\\N";
const BACKSLASH = 92;
const ESCAPES = new Map(
  ["t\t", "n\n", "r\r", "\\\\", "\t\t", "\n\n"].map((pair) => [pair.charCodeAt(0), pair.charCodeAt(1)]),
);

function unescaped(cell: string): string {
  if (!cell.includes("\\")) return cell;
  const units = scratchUnits(cell.length);
  let length = 0;
  for (let at = 0; at < cell.length; at++) {
    const code = codeAt(cell, at);
    const meant = code === BACKSLASH ? ESCAPES.get(codeAt(cell, at + 1)) : undefined;
    if (meant !== undefined) at++;
    units[length++] = meant ?? code;
  }
  return scratchText(length);
}

/** The text format of MySQL's and PostgreSQL's dumps. It is left alone until a cell shows that the file is one. */
export class DumpEscapes {
  isAwake = false;

  constructor(private readonly onWake: () => void) {}

  wakesAt(cells: readonly string[]): boolean {
    if (!this.isAwake && cells.includes(NULL)) {
      this.isAwake = true;
      this.onWake();
    }
    return this.isAwake;
  }

  readonly bearOn = (text: string): boolean => text.includes(this.isAwake ? "\\" : NULL);

  readonly refine: Refine = (record, text) => {
    if (!this.bearOn(text) || !this.wakesAt(record.cells)) return;
    const cells: string[] = [];
    let from = 0;
    record.cells.forEach((cell, at, all) => {
      // MySQL puts its backslash before a real tab or line end.
      if (endsInEscape(cell) && at + 1 < all.length) return;
      cells.push(from === at ? cell : all.slice(from, at + 1).join("\t"));
      from = at + 1;
    });
    record.cells = cells.map((cell) => (cell === NULL ? "" : unescaped(cell)));
  };
}
