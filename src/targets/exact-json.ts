import { randomUUID } from "node:crypto";

// JSON.parse rounds an integer past 2^53. Between these two functions, such an integer is a marked string.

const MARK = randomUUID();
const STRING_OR_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.eE+-]*/g;
const MARKED = new RegExp(`"${MARK}(-?\\d+)"`, "g");

export function parseExactly(json: string): unknown {
  const isRounded = (token: string) => /^-?\d{16,}$/.test(token) && String(Number(token)) !== token;
  return JSON.parse(json.replace(STRING_OR_NUMBER, (token) => (isRounded(token) ? `"${MARK}${token}"` : token)));
}

export const stringifyExactly = (value: unknown): string => JSON.stringify(value).replace(MARKED, "$1");
