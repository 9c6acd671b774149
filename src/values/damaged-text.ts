import { iconv } from "../lazy/libraries.js";
import { quoted } from "../messages/message.js";
import { codeAt } from "./code-at.js";
import type { Problem } from "./value.js";

// Text that another program spoiled before it came here. It is stored as it is, since the cure would be a guess.

const PLUS = 43;
/** A long number as a spreadsheet shortens it. */
const SHORTENED = /^\d(?:[.,]\d{1,15})?E\+(?:0[89]|[1-9]\d)$/i;

export const isShortened = (text: string): boolean =>
  text.length > 4 && codeAt(text, text.length - 3) === PLUS && SHORTENED.test(text);

/** Whether the cell that ends here could be so. */
export const mayBeShortened = (bytes: Uint8Array, end: number): boolean => bytes[end - 3] === PLUS;

/** The later bytes of a UTF-8 character, as Windows-1252 and Latin-1 show them. */
const TAIL = "[\x80-\xbf€‚ƒ„…†‡ˆ‰Š‹ŒŽ‘’“”•–—˜™š›œžŸ]";
/** The bytes with which those characters begin in UTF-8. */
const TAIL_LEADS = [0xc2, 0xc5, 0xc6, 0xcb, 0xe2];
const SUSPECT = new RegExp(`[Â-ð]${TAIL}`);
/** A word in capitals may well end in Ã or Ä before a closing quote. */
const INNOCENT = String.raw`(?<=\p{Lu})[ÃÄÅ][”“’»«…®™\xa0–—](?!\p{L})`;
const GARBLED = new RegExp(
  [
    `(?!${INNOCENT})(?:[ÂÃ]${TAIL}|(?<=\\p{L})[ÄÅÈ]${TAIL}|[ÄÅÈ]${TAIL}(?=\\p{L}))`,
    `(?:â[€‚„†ˆ–—˜™œ\x80-\x9f]|ï[»¿¼]|á[º»]|ðŸ)${TAIL}`,
    `(?:[Î-Ù]${TAIL}){2}|(?:[à-í]${TAIL}{2}){2}`,
  ].join("|"),
  "u",
);

/** Whether any cell among these UTF-8 bytes could be garbled: a letter from Â to ð, and then what may be a tail. */
export function mayBeGarbled(bytes: Buffer, end: number): boolean {
  // A regular expression here took a twentieth of a load.
  for (let at = bytes.indexOf(0xc3); at >= 0 && at < end; at = bytes.indexOf(0xc3, at + 2)) {
    if (bytes[at + 1] <= 0xb0 && TAIL_LEADS.includes(bytes[at + 2])) return true;
  }
  return false;
}

/** A message shows no more of a cell than this. */
const SHOWN = 200;
/** Garbling shows this soon after its first sign. To search a whole megabyte would hold up the server. */
const SEARCHED = 20_000;

function garbled(text: string): Problem {
  const bytes = [...text.slice(0, SHOWN)].map((char) =>
    char <= "\xff" ? char.charCodeAt(0) : iconv().encode(char, "windows-1252")[0],
  );
  const meant = Buffer.from(bytes)
    .toString()
    .slice(0, text.length > SHOWN ? -1 : undefined);
  const guess = meant.includes("\uFFFD") ? "" : ` It may mean ${quoted(meant)}.`;
  const reason = `looks like UTF-8 that was once read in another encoding, and is stored as it is.${guess} Export the file again from its source.`;
  return { kind: "warning", code: "GARBLED_TEXT", reason, value: text };
}

/** What is wrong with a cell of a text column, if anything. Ids that were shortened alike would make one key. */
export function damageIn(text: string, isKey: boolean): Problem | undefined {
  if (isShortened(text)) {
    const reason =
      "looks like a long number that a spreadsheet has shortened, so its last digits are lost. Format the column as text, and export it again.";
    return isKey
      ? { kind: "misfit", code: "DIGITS_DROPPED", reason }
      : { kind: "warning", code: "DIGITS_DROPPED", reason, value: text };
  }
  if (!SUSPECT.test(text)) return undefined;
  const from = Math.max(text.search(SUSPECT) - 1, 0);
  return GARBLED.test(text.slice(from, from + SEARCHED)) ? garbled(text) : undefined;
}
