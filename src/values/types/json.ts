import type { TypeDescriptor } from "../type-descriptor.js";
import { misfit, type Parsed } from "../value.js";

export const json: TypeDescriptor = {
  parser: () => parseJson,
  rules: [],
  isIndexable: false,
  // jsonb would reorder keys, and refuse \u0000.
  sql: { sqlite: "text", postgres: "json" },
  encoding: "json",
  graphql: { scalar: "JSON", isOrdered: false, isSearchable: true },
  toJson: (value) => JSON.parse(String(value)),
  looks: /^[[{]/,
};

/** Whatever reads a value back walks it by recursion, and SQLite's JSON functions stop at 1,000 levels. */
const MAX_DEPTH = 500;
const TOO_DEEP = misfit(`is nested more than ${MAX_DEPTH} levels deep.`);
const MAY_LOSE_DIGITS = /[\d.]{16}|\d[eE][+-]?\d{3}/;
const NUMBER = /[\d.eE+-]+/y;

function isTooDeep(json: string): boolean {
  let depth = 0;
  for (let at = 0; at < json.length; at++) {
    const char = json[at];
    if (char === '"') at = endOfString(json, at);
    else if (char === "]" || char === "}") depth--;
    else if ((char === "[" || char === "{") && ++depth > MAX_DEPTH) return true;
  }
  return false;
}

export function parseJson(text: string): Parsed {
  if (text.length > MAX_DEPTH * 2 && isTooDeep(text)) return TOO_DEEP;
  let value: string;
  try {
    value = JSON.stringify(JSON.parse(text));
  } catch {
    return misfit("is not valid JSON.");
  }
  if (value === "null") return text === "null" ? null : misfit("is a number too large for JSON.");
  const changed = value !== text && MAY_LOSE_DIGITS.test(text) && losesDigits(text);
  if (!changed) return value;
  const reason = "has a number with more digits than JSON keeps, which was rounded. Send it in quotes to keep them.";
  return { kind: "warning", code: "DIGITS_DROPPED", reason, value };
}

/** Whether a number in valid JSON text comes out of a double with other digits. */
function losesDigits(json: string): boolean {
  for (let at = 0; at < json.length; at++) {
    if (json[at] === '"') at = endOfString(json, at);
    else if (json[at] >= "0" && json[at] <= "9") {
      NUMBER.lastIndex = at;
      NUMBER.test(json);
      if (!isExact(json.slice(at, NUMBER.lastIndex))) return true;
      at = NUMBER.lastIndex - 1;
    }
  }
  return false;
}

/** A double keeps any 15 digits, but for the very large and the very small. */
function isExact(written: string): boolean {
  const number = Number(written);
  if (written === "0" || (written.length <= 15 && number > 1e-300 && number < 1e300)) return true;
  return significant(written) === significant(String(number));
}

const significant = (number: string): string | undefined =>
  /^[0.]*([1-9](?:[\d.]*[1-9])?)?/.exec(number)?.[1]?.replace(".", "");

/** Where the closing quote stands of the string that opens here. */
function endOfString(json: string, start: number): number {
  let at = start + 1;
  while (at < json.length && json[at] !== '"') at += json[at] === "\\" ? 2 : 1;
  return at;
}
