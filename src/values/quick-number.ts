import { codeAt } from "./code-at.js";
import type { DecimalMark } from "./conventions.js";

export const MAX_DIGITS = 15;
const POWERS = Array.from({ length: MAX_DIGITS + 1 }, (_, power) => Number(`1e${power}`));
const SPACE = 32;
const DOLLAR = 36;
const COMMA = 44;
const MINUS = 45;
const POINT = 46;
const ZERO = 48;
const NINE = 57;

/** The size of the $, £ or € that starts here in UTF-8, or 0. */
function currencyAt(bytes: Uint8Array, at: number): number {
  const lead = bytes[at];
  if (lead === DOLLAR) return 1;
  if (lead === 0xc2) return bytes[at + 1] === 0xa3 ? 2 : 0;
  return lead === 0xe2 && bytes[at + 1] === 0x82 && bytes[at + 2] === 0xac ? 3 : 0;
}

/**
 * Reads the common spellings from UTF-8: `-18950.5`, `$18,950.50` and `18.950,50 €`, the marks only once they are
 * settled. Anything else gives undefined, and is left to the full rules, which are far slower.
 */
export function quickNumberIn(
  bytes: Uint8Array,
  from: number,
  to: number,
  decimalMark: DecimalMark | undefined,
  isWhole: boolean,
): number | undefined {
  const mark = decimalMark === undefined || isWhole ? -1 : decimalMark === "." ? POINT : COMMA;
  const groupMark = decimalMark === undefined ? -1 : decimalMark === "." ? COMMA : POINT;
  const signEnd = bytes[from] === MINUS ? from + 1 : from;
  const start = signEnd + currencyAt(bytes, signEnd);
  let value = 0;
  let markAt = -1;
  let groupAt = -1;
  let end = start;
  for (; end < to; end++) {
    const byte = bytes[end];
    if (byte >= ZERO && byte <= NINE) value = value * 10 + (byte - ZERO);
    else if (markAt >= 0 || end === start) break;
    else if (byte === mark) markAt = end;
    else if (byte !== groupMark) break;
    else if (groupAt < 0 ? end - start <= 3 && bytes[start] !== ZERO : end - groupAt === 4) groupAt = end;
    else break;
  }
  if (end === start || end - start > MAX_DIGITS) return undefined;
  if (groupAt >= 0 && (markAt < 0 ? end : markAt) - groupAt !== 4) return undefined;
  if (end < to) {
    const at = bytes[end] === SPACE ? end + 1 : end;
    if (start > signEnd || at === to || at + currencyAt(bytes, at) !== to) return undefined;
  }
  // Both operands are exact, so this rounds as `Number` does.
  if (markAt >= 0) value /= POWERS[end - markAt - 1];
  return signEnd > from ? 0 - value : value;
}

const LONGEST = "-".length + MAX_DIGITS + " €".length;
const scratch = Buffer.alloc(LONGEST * 3);

export function quickNumber(text: string, decimalMark: DecimalMark | undefined, isWhole: boolean): number | undefined {
  if (text.length > LONGEST) return undefined;
  let size = 0;
  for (; size < text.length && codeAt(text, size) < 0x80; size++) scratch[size] = codeAt(text, size);
  return quickNumberIn(scratch, 0, size < text.length ? scratch.write(text) : size, decimalMark, isWhole);
}
