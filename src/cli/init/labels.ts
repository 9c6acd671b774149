import { quoted } from "../../messages/message.js";
import type { ColumnType } from "../../values/column-types.js";
import { isShortened } from "../../values/damaged-text.js";
import { BOOLEAN_PAIRS } from "../../values/types/boolean.js";

// Cells that a type could read, but that are labels: the type would change what they say.

const CODE_WORDS = /\b(zip|zipcode|post ?code|postal|plz|phone|telephone|tel|fax|mobile|ean|upc|gtin|isbn|sku)\b/i;
const VERSION_WORDS = /\b(version|ver|release|revision|rev|build|firmware|section|chapter|clause|wbs|icd)\b/i;
const DATE_WORDS = /date|datum|day|tag|fecha|data|born|time/i;

export const wordsOf = (name: string): string => name.replace(/(\p{Ll})(\p{Lu})/gu, "$1 $2").replace(/[_\d]/g, " ");

/** Why a column is better left as text than given this type, if it is. */
export function labelRemark(type: ColumnType, name: string, cells: readonly string[]): string | undefined {
  if (type === "boolean") return wordRemark(cells);
  if (type === "integer" || type === "decimal") return codeRemark(name, cells) ?? versionRemark(name, cells);
  return type === "date" || type === "datetime" ? dateRemark(name, cells) : undefined;
}

function codeRemark(name: string, cells: readonly string[]): string | undefined {
  const padded = cells.find((cell) => /^0\d|^\+\d{7}/.test(cell));
  if (padded) return `text, so that ${quoted(padded)} keeps its start`;
  const words = wordsOf(name);
  const isLong = cells.some((cell) => /^\d{12,}$/.test(cell));
  const isFixed = cells.length > 1 && cells.every((cell) => /^\d{9,}$/.test(cell) && cell.length === cells[0].length);
  const isSpoiled = /\b(id|code|barcode|no|number)\b/i.test(words) && cells.some(isShortened);
  // `(1)` and `5-` are amounts only in the company of others.
  const isMarked = cells.every((cell) => /^\(\d+\)$|^\d+-$/.test(cell));
  return isLong || isFixed || isSpoiled || isMarked || CODE_WORDS.test(words)
    ? "text, since it looks like a code"
    : undefined;
}

/** Amounts have their closing zeros all, or none. Versions have 1.9 and then 1.10. */
function versionRemark(name: string, cells: readonly string[]): string | undefined {
  if (!cells.every((cell) => /^\d{1,4}(\.\d{1,2})?$/.test(cell))) return undefined;
  const dotted = cells.filter((cell) => cell.includes("."));
  const tenth = dotted.find((cell) => /\.[1-9]0$/.test(cell));
  const isMixed = tenth && dotted.some((cell) => /\.[1-9]$/.test(cell)) && !dotted.some((cell) => /\.0\d$/.test(cell));
  // Typed by hand, prices mix 4.5 with 4.50 too, but they also end in 95 or 99.
  const counts = dotted.every((cell) => Number(cell.split(".")[1]) < 40);
  if (!(isMixed && counts) && !(dotted.length > 0 && VERSION_WORDS.test(wordsOf(name)))) return undefined;
  return `text, since ${quoted(tenth ?? dotted[0])} looks like a version`;
}

function dateRemark(name: string, cells: readonly string[]): string | undefined {
  const period = cells.find((cell) => /\s\d\d?:\d\d ?- ?(1[1-9]|2\d):\d\d$/.test(cell));
  if (period || cells.every((cell) => /\s\d\d?:\d\d ?- ?\d\d?:\d\d$/.test(cell)))
    return `text, since ${quoted(period ?? cells[0])} looks like a period`;
  if (!cells.every((cell) => /^\d\d?\.\d\d?\.\d\d$/.test(cell))) return undefined;
  // A date has 01 somewhere, where a version has 1.
  const isPadded = cells.some((cell) => /\b0\d/.test(cell));
  const words = wordsOf(name);
  const isVersion = !isPadded && (VERSION_WORDS.test(words) || cells.some((cell) => cell.length < 8));
  return isVersion && !DATE_WORDS.test(words) ? `text, since ${quoted(cells[0])} looks like a version` : undefined;
}

/** Alone, `F` may be female, `ON` Ontario and `NO` Norway. */
function wordRemark(cells: readonly string[]): string | undefined {
  const words = [...new Set(cells.map((cell) => cell.toLowerCase()))];
  const isPlain =
    words.every((word) => /^(true|false|yes|y)$/.test(word)) || cells.every((cell) => /^[Nn]o$/.test(cell));
  const hasPair = BOOLEAN_PAIRS.some((pair) => pair.every((word) => words.includes(word)));
  const isEnglish = words.length > 1 && words.every((word) => /^(true|false|yes|no|y|n)$/.test(word));
  return isPlain || isEnglish || (hasPair && words.length === 2)
    ? undefined
    : `would be boolean, if ${quoted(cells[0])} means true or false`;
}
