import { nearMiss } from "../../settings/names.js";
import { meaningsOf, plainKey, wordsOf } from "./vocabulary.js";

/** How well something speaks for a column, from 0 to 1, and why. */
export interface Likeness {
  readonly score: number;
  readonly reason: string;
}

export const NO_LIKENESS: Likeness = { score: 0, reason: "" };

/** A name, taken apart once to be compared with many. */
export interface Name {
  readonly text: string;
  readonly key: string;
  /** Without a unit or remark in brackets. */
  readonly bare: string;
  readonly words: readonly string[];
  readonly meanings: readonly number[];
}

const SMALL_WORDS = new Set(["of", "the", "in", "de", "du", "di", "del", "der", "am", "le", "la", "d"]);

export function nameOf(text: string): Name {
  const short = text.slice(0, 100);
  const bare = plainKey(short.replace(/(?<=.)[([].*/, ""));
  const words = wordsOf(short).filter((word, _, all) => all.length === 1 || !SMALL_WORDS.has(word));
  return { text: short, key: plainKey(short), bare, words, meanings: meaningsOf(bare) };
}

const share = (a: readonly number[], b: readonly number[]): boolean => a.some((meaning) => b.includes(meaning));

/** `Descr` and `Mlg` are short for `Description` and `Mileage`: a start, or some of the consonants. */
function abbreviates(short: string, long: string): boolean {
  if (short.length < 2 || short.length >= long.length || short[0] !== long[0] || /\d/.test(short)) return false;
  if (long.startsWith(short)) return short.length > 2;
  if (/[aeiou]./.test(short.slice(1))) return false;
  let at = 0;
  for (const letter of long) if (letter === short[at]) at++;
  return at === short.length;
}

/** German and Dutch join their words, and the last says what the thing is: a `Verkaufspreis` is a price. */
function endsInMeaning(word: string, meanings: readonly number[]): boolean {
  for (let at = 3; at <= word.length - 5; at++) if (share(meaningsOf(word.slice(at)), meanings)) return true;
  return false;
}

function isSameWord(a: string, b: string): boolean {
  const meanings = meaningsOf(b);
  return a === b || share(meaningsOf(a), meanings) || (meanings.length > 0 && endsInMeaning(a, meanings));
}

const covers = (words: readonly string[], others: readonly string[], same: (a: string, b: string) => boolean) =>
  others.length > 0 && others.every((other) => words.some((word) => same(word, other)));

/** How much a header's name is like one of a column's. */
export function nameLikeness(source: Name, column: Name): Likeness {
  const said = (score: number, how: string) => ({ score, reason: `Its name ${how} '${column.text}'.` });
  const digits = ({ bare }: Name) => bare.replace(/\D/g, "");
  if (digits(column) !== "" && digits(source) !== digits(column)) return NO_LIKENESS;
  if (source.bare === column.bare) return said(0.95, "is nearly");
  if (share(source.meanings, column.meanings)) return said(0.9, "is another word for");
  // A word with a meaning of its own is no slip of the pen: `Rate` is not `Date`.
  const isOtherWord = source.meanings.length > 0 && column.meanings.length > 0;
  if (isOtherWord) return NO_LIKENESS;
  if (nearMiss(source.text, [column.text])) return said(0.85, "is nearly");
  const surplus = Math.min(Math.abs(source.words.length - column.words.length), 4) * 0.03;
  if (covers(source.words, column.words, (a, b) => a === b)) return said(0.8 - surplus, "holds");
  const holdsMeaning = source.words.some((word) => share(meaningsOf(word), column.meanings));
  if (covers(source.words, column.words, isSameWord)) return said(0.78 - surplus, "holds another word for");
  if (holdsMeaning) return said(0.7 - surplus, "holds another word for");
  const initials = ({ words }: Name) => (words.length > 1 ? words.map(([letter]) => letter).join("") : undefined);
  const isShort =
    source.key === initials(column) ||
    abbreviates(source.key, column.key) ||
    covers(source.words, column.words, (a, b) => isSameWord(a, b) || abbreviates(a, b));
  if (isShort) return said(0.65 - surplus, "may be short for");
  if (column.key === initials(source) || abbreviates(column.key, source.key)) return said(0.6, "may spell out");
  return covers(column.words, source.words, (a, b) => isSameWord(b, a)) ? said(0.5, "is part of") : NO_LIKENESS;
}

/** The candidate that is most like the name, unless none is like it at all. */
export function likeliestName(name: string, candidates: readonly string[]): string | undefined {
  const own = nameOf(name);
  const scores = candidates.map(nameOf).map((other) => {
    const holds = own.key.length > 2 && other.key.includes(own.key);
    return nameLikeness(other, own).score || (holds ? 0.3 : 0);
  });
  const best = Math.max(0, ...scores);
  return best > 0 ? candidates[scores.indexOf(best)] : undefined;
}
