export const DELIMITERS = [",", ";", "\t", "|"];

/** Text seldom holds these, so an even table is evidence enough. */
export const RARE_DELIMITERS = ["^", "~", "\x01", "\x1f", "¦", "||", "~|~", "|~|", "^|^", "^^", "~~", "::"];

/** Text is full of these, so they need more to speak for them. */
export const EVERYDAY_DELIMITERS = ["#", ":", " "];

/** What the reader of the records hopes to find, which tells one reading from another. */
export interface Expectation {
  readonly width: number | undefined;
  /** How many of these cells are known column names. */
  knownNames(cells: readonly string[]): number;
  /** Whether columns are often called so, in this layout or any other. */
  readsAsName(cell: string): boolean;
  /** The share of typed cells that fit their columns by position, or undefined if there are none. */
  fit(cells: readonly string[]): number | undefined;
}

/** The delimiter of Excel's first line `sep=;`. */
export const declaredDelimiter = (head: string): string | undefined =>
  /^"?sep=([^"\r\n])"?[,;\t ]*(\r|\n|$)/i.exec(head)?.[1];

export const delimiterName = (delimiter: string): string =>
  delimiter === "\t" ? "a tab" : delimiter === " " ? "a space" : `'${delimiter}'`;
