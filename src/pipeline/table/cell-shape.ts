// What a cell looks like, with no layout to say what it should be.

/** A `figure` is anything written in digits: a number, an amount, a date or a time. */
export type Kind = "blank" | "figure" | "word";

/** Longer cells are text, whatever they hold. This also bounds the time that the patterns take. */
const LONGEST_FIGURE = 48;

/** Most figures are of this kind, which is quicker to tell. */
const PLAIN_FIGURE = /^\d[\d.,/:-]{0,30}$/;
const BLANK = /^(|null|n[./]?a\.?|n[./]d\.?|#n\/a|\\n|nan|nat|none|[-–—.?*:]{1,3})$/i;
const DIGITS = /^[^\p{L}]*\d[^\p{L}]*$|^[-+]?[\d.,]+[ed][-+]?\d+$/iu;
const MONEY = /^(?:[A-Z]{3} |Fr\. ?|R\$ ?)-?[\d.,' ]+$|^-?[\d.,' ]+ (?:EUR|USD|GBP|CHF|kr|zł)$/;
const TIME = /^\d[\d/.\- ]*T?[\d:.,]* ?(?:[ap]m|Z|UTC|GMT)?[-+\d: ]*$/i;
const MONTH =
  /^(?:\p{L}{3},? )?(?:\d{1,2}[-./ ]+)?(?:jan|feb|m[aä]r|apr|ma[yi]|ju[nl]|aug|sep|o[ck]t|nov|de[cz])\p{L}{0,6}[-./, ]+\d[\d\s,:+\-APMGTUC]*$/iu;

export function kindOf(cell: string): Kind {
  if (PLAIN_FIGURE.test(cell)) return "figure";
  const text = cell.trim();
  if (text.length > LONGEST_FIGURE) return "word";
  if (text.length < 5 && BLANK.test(text)) return "blank";
  if (!/\d/.test(text)) return "word";
  return DIGITS.test(text) || MONEY.test(text) || (text.length > 5 && TIME.test(text)) || MONTH.test(text)
    ? "figure"
    : "word";
}

/** Its runs of capitals, small letters and digits, and the marks between: `AB-1234` has the shape `A-9`. */
export const shapeOf = (cell: string): string =>
  cell
    .trim()
    .slice(0, 60)
    .replace(/(\p{Lu}+)|([\p{Ll}\p{M}]+)|(\p{L}+)|\d+/gu, (_, upper, lower, other) =>
      upper ? "A" : lower ? "a" : other ? "x" : "9",
    );

export const isYear = (cell = ""): boolean => /^(1[89]|20)\d\d$/.test(cell);
