import type { MessageCode } from "../generated/schema.js";

/** A whole number: a bigint only past 2^53. */
export type Integer = number | bigint;

/** A value as it is stored. Booleans are 1 and 0, dates and times ISO 8601 text, and JSON is its text. */
export type Value = string | number | bigint | null;

/** A value, or undefined for a column that an update or delete does not carry. */
export type Carried = Value | undefined;

export function toInteger(value: bigint): Integer {
  const number = Number(value);
  return Number.isSafeInteger(number) ? number : value;
}

/** Why a cell did not simply give a value. `reason` goes on from the quoted cell: "is not a number." */
export type Problem =
  | { kind: "misfit"; code: "BAD_VALUE" | "REQUIRED" | "DIGITS_DROPPED"; reason: string }
  | { kind: "ambiguous"; code: "AMBIGUOUS_DATE" | "AMBIGUOUS_NUMBER"; reason: string }
  | { kind: "warning"; code: MessageCode; reason: string; value: NonNullable<Value> };

export type Parsed = Value | Problem;

export type Parser = (text: string) => Parsed;

export const isProblem = (parsed: Parsed): parsed is Problem => typeof parsed === "object" && parsed !== null;

export const misfit = (reason: string): Problem => ({ kind: "misfit", code: "BAD_VALUE", reason });
