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

function isTooDeep(json: string): boolean {
  let depth = 0;
  let isInString = false;
  for (let at = 0; at < json.length; at++) {
    const char = json[at];
    if (char === '"') isInString = !isInString;
    else if (isInString) at += char === "\\" ? 1 : 0;
    else if (char === "]" || char === "}") depth--;
    else if ((char === "[" || char === "{") && ++depth > MAX_DEPTH) return true;
  }
  return false;
}

function parseJson(text: string): Parsed {
  if (text.length > MAX_DEPTH * 2 && isTooDeep(text)) return TOO_DEEP;
  let value: string;
  try {
    value = JSON.stringify(JSON.parse(text));
  } catch {
    return misfit("is not valid JSON.");
  }
  if (value === "null") return text === "null" ? null : misfit("is a number too large for JSON.");
  const changed = value !== text && /[\d.]{16}|\d[eE]/.test(text) && numbersIn(text) !== numbersIn(value);
  if (!changed) return value;
  const reason = "has a number with more digits than JSON keeps, which was rounded. Send it in quotes to keep them.";
  return { kind: "warning", code: "DIGITS_DROPPED", reason, value };
}

/** The significant digits of every number in JSON text. */
function numbersIn(json: string): string {
  const numbers = json.replace(/"(?:[^"\\]|\\.)*"/g, "").match(/\d[\d.]*(?:[eE][+-]?\d+)?/g) ?? [];
  return numbers
    .map((number) => number.replace(/\.|[eE].*/g, "").replace(/^0+|0+$/g, ""))
    .sort()
    .join();
}
