import { type Conventions, plainConventions } from "./conventions.js";
import type { TypeDescriptor } from "./type-descriptor.js";
import { boolean } from "./types/boolean.js";
import { date } from "./types/date.js";
import { datetime } from "./types/datetime.js";
import { decimal } from "./types/decimal.js";
import { integer } from "./types/integer.js";
import { json } from "./types/json.js";
import { text } from "./types/text.js";
import { isProblem, misfit, type Parsed, type Parser, type Value } from "./value.js";

/** Every column type. The enum `ColumnType` in `schema.graphql` has the same names in capitals. */
export const TYPES = { text, integer, decimal, boolean, date, datetime, json } satisfies Record<string, TypeDescriptor>;

export type ColumnType = keyof typeof TYPES;
export const COLUMN_TYPES = Object.keys(TYPES) as ColumnType[];

/** Each type's SQL type on one engine. */
export const sqlTypes = (engine: keyof TypeDescriptor["sql"]): Record<ColumnType, string> =>
  Object.fromEntries(COLUMN_TYPES.map((type) => [type, TYPES[type].sql[engine]])) as Record<ColumnType, string>;

/** Reads text that is not empty as a type. */
export const typeParser = (type: ColumnType, conventions: Conventions): Parser => TYPES[type].parser(conventions.of());

/** Reads a value that the operator or a client wrote, where anything that would need a warning is a mistake. */
export function parsePlain(type: ColumnType, text: string): Parsed {
  const parsed = typeParser(type, plainConventions())(text);
  return isProblem(parsed) && parsed.kind === "warning"
    ? misfit(`does not fit a column of type ${type} exactly.`)
    : parsed;
}

/** A stored value as clients see it. */
export function toJson(type: ColumnType, value: Value): unknown {
  const descriptor = TYPES[type];
  return value !== null && descriptor.toJson ? descriptor.toJson(value) : value;
}

export const toText = (type: ColumnType, value: NonNullable<Value>): string =>
  TYPES[type].toText?.(value) ?? String(value);
