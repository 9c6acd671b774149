import { isUnreadable } from "../formats/record.js";
import type { ColumnType } from "../values/column-types.js";
import { TYPES } from "../values/column-types.js";
import type { Input } from "./draft.js";

/** JSON for what an expression or transform made. CEL gives whole numbers as bigint, and may give a Map. */
export function jsonOf(value: unknown): string {
  return JSON.stringify(value, (_, inner: unknown) => {
    if (typeof inner === "bigint") return Number.isSafeInteger(Number(inner)) ? Number(inner) : String(inner);
    if (typeof inner === "number" && !Number.isFinite(inner))
      throw new Error(`it gave ${inner}, which JSON cannot hold`);
    return inner instanceof Map ? Object.fromEntries(inner) : inner;
  });
}

/** Makes what an expression or transform gave ready for a column's type and rules. */
export function inputOf(value: unknown, type: ColumnType): Input {
  if (value === undefined) return null;
  if (value === null) return "";
  if (typeof value === "string") {
    if (isUnreadable(value)) throw new Error("it gave text with a NUL or half a character in it");
    return value;
  }
  if (TYPES[type].encoding === "json") return [jsonOf(value)];
  if (value instanceof Date) return [value.toISOString()];
  // Arithmetic leaves noise past the fifteenth digit, which nobody sent.
  if (typeof value === "number") return [String(Number.isSafeInteger(value) ? value : Number(value.toPrecision(15)))];
  if (typeof value !== "object") return [String(value)];
  const primitive: unknown = value.valueOf();
  return typeof primitive === "object" ? [jsonOf(value)] : [String(primitive)];
}
