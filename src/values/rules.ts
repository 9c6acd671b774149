import type { RE2JS } from "re2js";
import { listed } from "../messages/message.js";
import { type ColumnType, toText } from "./column-types.js";
import { misfit, type Problem, type Value } from "./value.js";

type Filled = NonNullable<Value>;

export interface Rules {
  readonly min?: Filled;
  readonly max?: Filled;
  readonly maxLength?: number;
  /** RE2 matches in linear time, so no cell can make a pattern run away. */
  readonly pattern?: RE2JS;
  readonly oneOf?: readonly Filled[];
}

export type Check = (value: Filled) => Problem | undefined;

/** The check for a column's rules, or undefined if it has none. */
export function ruleCheck(type: ColumnType, { min, max, maxLength, pattern, oneOf }: Rules): Check | undefined {
  if ((min ?? max ?? maxLength ?? pattern ?? oneOf) === undefined) return undefined;
  const allowed = oneOf && new Set(oneOf);
  const notAllowed = oneOf && misfit(`is not one of ${listed(oneOf.map((one) => toText(type, one)))}.`);
  return (value) => {
    if (min !== undefined && value < min) return misfit(`is below the least that is allowed, ${min}.`);
    if (max !== undefined && value > max) return misfit(`is above the most that is allowed, ${max}.`);
    if (maxLength !== undefined && String(value).length > maxLength && [...String(value)].length > maxLength) {
      return misfit(`is longer than ${maxLength} characters.`);
    }
    if (pattern && !pattern.testExact(String(value))) return misfit(`does not match the pattern ${pattern.pattern()}.`);
    return allowed?.has(value) === false ? notAllowed : undefined;
  };
}
