import { type Conventions, plainConventions } from "./conventions.js";
import { parseDecimal, parseInteger } from "./number.js";
import { dateParser, parseDatetime } from "./time.js";
import { type ColumnType, isProblem, misfit, type Parsed } from "./value.js";

export type Parser = (text: string) => Parsed;

const BOOLEANS = new Map(Object.entries({ true: 1, yes: 1, y: 1, 1: 1, false: 0, no: 0, n: 0, 0: 0 }));
const NOT_BOOLEAN = misfit("is not true or false. Write true, false, yes, no, y, n, 1 or 0.");

/** Reads text that is not empty as a type. */
export function typeParser(type: ColumnType, conventions: Conventions): Parser {
  switch (type) {
    case "text":
      return (text) => text;
    case "integer":
      return (text) => parseInteger(text, conventions);
    case "decimal":
      return (text) => parseDecimal(text, conventions);
    case "boolean":
      return (text) => BOOLEANS.get(text.toLowerCase()) ?? NOT_BOOLEAN;
    case "date":
      return dateParser(conventions);
    case "datetime":
      return (text) => parseDatetime(text, conventions);
    case "json":
      return parseJson;
  }
}

/** Reads a value that the operator or a client wrote, where anything that would need a warning is a mistake. */
export function parsePlain(type: ColumnType, text: string): Parsed {
  const parsed = typeParser(type, plainConventions())(text);
  return isProblem(parsed) && parsed.kind === "warning"
    ? misfit(`does not fit a column of type ${type} exactly.`)
    : parsed;
}

function parseJson(text: string): Parsed {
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
