import { codeAt } from "./code-at.js";
import type { ColumnConventions } from "./column-conventions.js";

export const MAX_DIGITS = 15;
const POWERS = Array.from({ length: MAX_DIGITS + 1 }, (_, power) => Number(`1e${power}`));
const SPACE = 32;
const DOLLAR = 36;
const COMMA = 44;
const MINUS = 45;
const POINT = 46;
const ZERO = 48;
const NINE = 57;
const POUND = 0xa3;
const EURO = 0xac;
const QUICK_SIGNS = new Map(Object.entries({ $: DOLLAR, "£": POUND, "€": EURO }));

/** The last byte in UTF-8 of a currency sign that is read here, or -1. */
export const quickSignOf = (written: string): number => QUICK_SIGNS.get(written) ?? -1;

/** The size of the column's own sign if that starts here, or 0. Any other is for the full rules to remark on. */
function currencyAt(bytes: Uint8Array, at: number, sign: number): number {
  const lead = bytes[at];
  if (lead === DOLLAR) return sign === DOLLAR ? 1 : 0;
  if (lead === 0xc2) return sign === POUND && bytes[at + 1] === POUND ? 2 : 0;
  return lead === 0xe2 && sign === EURO && bytes[at + 1] === 0x82 && bytes[at + 2] === EURO ? 3 : 0;
}

function endsInCurrency(bytes: Uint8Array, from: number, to: number, sign: number): boolean {
  const at = bytes[from] === SPACE ? from + 1 : from;
  return at < to && at + currencyAt(bytes, at, sign) === to;
}

/** Notes what digits with a mark show. One mark before the last three, as in 1,250, could be of either kind. */
function weigh(column: ColumnConventions, bytes: Uint8Array, start: number, end: number, isWhole: boolean): void {
  const isLone = end - start > 4 && end - start <= 7 && bytes[start] !== ZERO && bytes[end - 4] < ZERO;
  const endsInZeros = bytes[end - 3] === ZERO && bytes[end - 2] === ZERO && bytes[end - 1] === ZERO;
  if (isLone && (!isWhole || endsInZeros)) column.readsBothWays = true;
  else column.agrees = true;
}

/** The number that up to nine digits spell, or -1. It is small enough to be compiled into its caller. */
export function digitsIn(bytes: Uint8Array, from: number, to: number): number {
  if (to === from || to - from > 9) return -1;
  let value = 0;
  for (let at = from; at < to; at++) {
    const digit = bytes[at] - ZERO;
    if (digit >>> 0 > 9) return -1;
    value = value * 10 + digit;
  }
  return value;
}

/**
 * Reads the common spellings from UTF-8: `-18950.5`, `$18,950.50` and `18.950,50 €`, the marks only once they are
 * settled. Anything else gives undefined, and is left to the full rules, which are far slower.
 */
export function quickNumberIn(
  bytes: Uint8Array,
  from: number,
  to: number,
  column: ColumnConventions,
  isWhole: boolean,
): number | undefined {
  const { decimalMark } = column.file;
  const mark = decimalMark === undefined || isWhole ? -1 : decimalMark === "." ? POINT : COMMA;
  const groupMark = decimalMark === undefined ? -1 : decimalMark === "." ? COMMA : POINT;
  const signEnd = bytes[from] === MINUS ? from + 1 : from;
  const start = signEnd + currencyAt(bytes, signEnd, column.quickSign);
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
  if (end < to && (start > signEnd || !endsInCurrency(bytes, end, to, column.quickSign))) return undefined;
  if (!column.agrees && (markAt >= 0 || groupAt >= 0)) weigh(column, bytes, start, end, isWhole);
  // Both operands are exact, so this rounds as `Number` does.
  if (markAt >= 0) value /= POWERS[end - markAt - 1];
  return signEnd > from ? 0 - value : value;
}

const LONGEST = "-".length + MAX_DIGITS + " €".length;
const scratch = Buffer.alloc(LONGEST * 3);

export function quickNumber(text: string, column: ColumnConventions, isWhole: boolean): number | undefined {
  if (text.length > LONGEST) return undefined;
  let size = 0;
  for (; size < text.length && codeAt(text, size) < 0x80; size++) scratch[size] = codeAt(text, size);
  return quickNumberIn(scratch, 0, size < text.length ? scratch.write(text) : size, column, isWhole);
}
