import type { Alphabet } from "./alphabets.js";

// How unlike real writing a word is. A cost is roughly the negative logarithm of a chance, so costs add up.

export const FOREIGN = 8;
const UNREADABLE = 14;

const VOWEL = /[aeiouyæøœı]/i;
const isLetter = (char: string): boolean => /[\p{Ll}\p{Lu}]/u.test(char) && char !== "µ" && char !== "ƒ";
const isLower = (char: string): boolean => /\p{Ll}/u.test(char);
const isVowel = (char: string): boolean => VOWEL.test(char.normalize("NFD")[0]);
const isAscii = (char: string): boolean => char < "\x80";

/** What a letter costs in a language, by its rank there. */
export function letterCost({ letters }: Alphabet, letter: string): number {
  const rank = Math.max(letters.indexOf(letter), letters.indexOf(letter.toLowerCase()));
  return rank < 0 ? FOREIGN : 1 + Math.log(rank + 1) * 0.7;
}

/** The letters past ASCII in a word, and what all else about it costs, which is the same in every language. */
export function shapeOf(word: string): { letters: string[]; cost: number } {
  const chars = [...word];
  const letters: string[] = [];
  let cost = 0;
  chars.forEach((char, at) => {
    if (isAscii(char)) return;
    const [before = "", after = ""] = [chars[at - 1], chars[at + 1]];
    if (!isLetter(char)) {
      cost += signCost(char, isLetter(before), isLetter(after));
      return;
    }
    letters.push(char);
    if (!isLower(char) && isLower(before)) cost += 6;
    else if (!isLower(char) && isLetter(before) && isLower(after)) cost += 4;
    else if (isLower(char) && char !== "ß" && isLetter(after) && !isLower(after)) cost += 4;
    if (!isLetter(before) && !isLetter(after)) cost += /[àèéå]/i.test(char) ? 0 : 3;
    if (/\p{Script=Latin}/u.test(char)) cost += soundCost(chars, at);
    else if ([before, after].some((other) => isAscii(other) && isLetter(other))) cost += 6;
    else if (!isLower(char) && isLetter(before)) cost += 0.5;
  });
  return { letters, cost };
}

/** A misread letter is as often a vowel for a consonant as not, which leaves a run that nobody could say. */
function soundCost(chars: readonly string[], at: number): number {
  const isAlike = (char = "") => isLetter(char) && isVowel(char) === isVowel(chars[at]);
  const [left, right] = [isAlike(chars[at - 1]), isAlike(chars[at + 1])];
  const run =
    Number(left) + Number(right) + Number(left && isAlike(chars[at - 2])) + Number(right && isAlike(chars[at + 2]));
  const isCrowded = at > 1 && !isAscii(chars[at - 1]) && !isAscii(chars[at - 2]);
  return [0, 0.5, 2, 3, 4][run] + (isCrowded ? 2 : 0);
}

function signCost(sign: string, followsLetter: boolean, leadsLetter: boolean): number {
  if (/[\p{Cc}\p{Co}\uFFFD]/u.test(sign)) return UNREADABLE;
  if (/[’´\xa0]/.test(sign)) return 3;
  if (/[–—…·\xad]/.test(sign)) return followsLetter || leadsLetter ? 6 : 2;
  if (/[®™²³ºª”»]/.test(sign)) return leadsLetter ? FOREIGN : 3;
  if (/[°µ„‘¿¡©]/.test(sign)) return followsLetter ? (sign === "°" ? 5 : FOREIGN) : 3;
  if (/[“«]/.test(sign)) return followsLetter && leadsLetter ? FOREIGN : 3;
  if (/[€£¥¢§±×•½¼¾‰]/.test(sign)) return followsLetter && leadsLetter ? FOREIGN : followsLetter || leadsLetter ? 5 : 2;
  return FOREIGN + 1;
}

/** What a word costs as Japanese. Most characters stand for two bytes, and so may cost as much as two letters. */
export function japaneseCost(word: string, isCommonKanji: (char: string) => boolean): number {
  const chars = [...word];
  return chars.reduce((sum, char, at) => {
    if (isAscii(char)) return sum;
    const isBesideLatin = [chars[at - 1], chars[at + 1]].some((other = "") => /[a-z]/.test(other));
    const isAlone = [chars[at - 1], chars[at + 1]].every((other = "") => isAscii(other));
    const place = (isBesideLatin ? 5 : 0) + (isAlone ? 2 : 0);
    if (/[\u3000-\u30ff\uff01-\uff5e]/.test(char)) return sum + 2 + place;
    if (/[\uff61-\uff9f]/.test(char)) return sum + 4.5 + place;
    if (/\p{Script=Han}/u.test(char)) return sum + (isCommonKanji(char) ? 3.5 : 10) + place;
    return sum + (/[\p{Cc}\p{Co}\uFFFD]/u.test(char) ? UNREADABLE : FOREIGN) + place;
  }, 0);
}
