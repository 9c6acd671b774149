import { codeAt } from "../support/code-at.js";
import type { DecimalMark } from "./conventions.js";

export const MAX_DIGITS = 15;
const POWERS = Array.from({ length: MAX_DIGITS + 1 }, (_, power) => Number(`1e${power}`));
const SPACE = 32;
const COMMA = 44;
const MINUS = 45;
const POINT = 46;
const ZERO = 48;
const NINE = 57;

/** $, £ or €. */
const isCurrency = (code: number): boolean => code === 36 || code === 163 || code === 8364;

/**
 * Reads the common spellings by character code: `-18950.5`, `$18,950.50` and `18.950,50 €`, the marks only once they are
 * settled. Anything else gives undefined, and is left to the full rules, which are far slower.
 */
export function quickNumber(text: string, decimalMark: DecimalMark | undefined, isWhole: boolean): number | undefined {
  const mark = decimalMark === undefined || isWhole ? -1 : decimalMark === "." ? POINT : COMMA;
  const groupMark = decimalMark === undefined ? -1 : decimalMark === "." ? COMMA : POINT;
  const isNegative = codeAt(text, 0) === MINUS;
  let start = isNegative ? 1 : 0;
  let end = text.length;
  if (start < end && isCurrency(codeAt(text, start))) start++;
  else if (end > 1 && isCurrency(codeAt(text, end - 1))) end -= codeAt(text, end - 2) === SPACE ? 2 : 1;
  if (end <= start || end - start > MAX_DIGITS) return undefined;

  let value = 0;
  let markAt = end;
  let groupAt = -1;
  for (let at = start; at < end; at++) {
    const code = codeAt(text, at);
    if (code >= ZERO && code <= NINE) value = value * 10 + (code - ZERO);
    else if (markAt < end || at === start) return undefined;
    else if (code === mark) markAt = at;
    else if (code !== groupMark) return undefined;
    else if (groupAt < 0 ? at - start <= 3 && codeAt(text, start) !== ZERO : at - groupAt === 4) groupAt = at;
    else return undefined;
  }
  if (groupAt >= 0 && markAt - groupAt !== 4) return undefined;
  // Both operands are exact, so this rounds as `Number` does.
  if (markAt < end) value /= POWERS[end - markAt - 1];
  return isNegative ? 0 - value : value;
}
