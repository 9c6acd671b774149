import type { Value } from "../../values/value.js";

// Rows in the text format of COPY, which takes any table without knowing its types.

const SPECIAL = /[\\\t\n\r]/;
const ESCAPES: Record<string, string> = { "\\": "\\\\", "\t": "\\t", "\n": "\\n", "\r": "\\r" };
const UNESCAPES: Record<string, string> = { b: "\b", f: "\f", n: "\n", r: "\r", t: "\t", v: "\v" };

function cellOf(value: Value): string {
  if (typeof value !== "string") return value === null ? "\\N" : String(value);
  return SPECIAL.test(value) ? value.replace(/[\\\t\n\r]/g, (char) => ESCAPES[char]) : value;
}

export const toLine = (row: readonly Value[]): string => row.map(cellOf).join("\t");

export const fromLine = (line: string, parsers: readonly ((text: string) => unknown)[]): Value[] =>
  line.split("\t").map((cell, at) => {
    if (cell === "\\N") return null;
    const text = cell.includes("\\") ? cell.replace(/\\(.)/gs, (_, char: string) => UNESCAPES[char] ?? char) : cell;
    return parsers[at](text) as Value;
  });
