import { sql } from "kysely";
import { badInput } from "../../messages/errors.js";
import type { Sql } from "../engine.js";

// Neither engine can be counted on to know the case of letters past Z. So a search spells out, in SQL that both run
// alike, how to fold the few letters that could matter to it.

/** No script past this has case. */
const LAST_CASED = 0x1ffff;
/** Each is one level of nesting in SQL. */
const MOST_LETTERS = 200;

/** By way of upper case, ß meets ss and ς meets σ. The Turkish İ and ı both meet i. */
const foldLetter = (letter: string): string =>
  letter === "İ" ? "i" : Array.from(letter.toLowerCase().toUpperCase(), (one) => one.toLowerCase()).join("");

export const foldCase = (text: string): string => Array.from(text, foldLetter).join("");

let foldings: [letter: string, folded: string][] | undefined;

function listFoldings(): [string, string][] {
  const found: [string, string][] = [];
  for (let code = 0x80; code <= LAST_CASED; code++) {
    const letter = String.fromCodePoint(code);
    if (/\p{Changes_When_Casemapped}/u.test(letter) && foldLetter(letter) !== letter)
      found.push([letter, foldLetter(letter)]);
  }
  return found;
}

/** `text` with the case folded of each letter past ASCII that could be part of a match of the folded `part`. */
export function foldedFor(text: Sql, part: string): Sql {
  foldings ??= listFoldings();
  const wanted = new Set(part);
  const needed = foldings.filter(([, folded]) => [...folded].some((letter) => wanted.has(letter)));
  if (needed.length > MOST_LETTERS) throw badInput("The text to look for has too many different letters. Shorten it.");
  if (needed.length === 0) return text;
  const replaced = needed.reduce(
    (inner, [letter, folded]) => sql`replace(${inner}, ${sql.lit(letter)}, ${sql.lit(folded)})`,
    text,
  );
  return sql`(case when octet_length(${text}) = length(${text}) then ${text} else ${replaced} end)`;
}
