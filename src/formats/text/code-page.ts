import type { Encoding } from "iconv-lite";
import { giveWay } from "../../concurrency/give-way.js";
import { iconv } from "../../lazy/libraries.js";
import { ALPHABETS, type Alphabet, ANY_WESTERN } from "./alphabets.js";
import { FOREIGN, japaneseCost, letterCost, shapeOf } from "./word-cost.js";

/** What each code page costs before any word is seen. Windows-1252 is by far the commonest, and costs nothing. */
const RARITY: Record<string, number> = {
  "windows-1252": 0,
  macintosh: 4,
  cp850: 4,
  "windows-1250": 3,
  "iso-8859-2": 4,
  cp852: 7,
  "windows-1254": 3,
  "windows-1257": 6,
  "windows-1251": 3,
  "koi8-r": 6,
  cp866: 6,
  "windows-1253": 5,
};
const JAPANESE_RARITY = 4;
const MIXED_LETTER = 3.2;
/** A reading that costs less than this for each byte past ASCII is real writing. */
const CONVINCING = 3;

/** The scripts that only chardet knows. It names others for short western words too often. */
const OTHER_SCRIPTS = /^(GB18030|Big5|EUC-|windows-125[56]|ISO-8859-[5-8]$|windows-874)/;
const SUPERSETS: Record<string, string> = { "EUC-KR": "cp949" };
const ENOUGH_BYTES = 12;

interface Reading {
  readonly encoding: string;
  readonly cost: number;
}

const sum = (numbers: readonly number[]): number => numbers.reduce((total, number) => total + number, 0);
const wordsIn = (sample: Buffer, encoding: string): string[] =>
  iconv()
    .decode(sample, encoding as Encoding)
    .split(" ");

/** The cost of the words in the language that suits them best. */
function alphabetic(sample: Buffer, encoding: string): Reading {
  const words = wordsIn(sample, encoding);
  const shapes = words.map(shapeOf);
  const misplacedIn = ({ misplaced }: Alphabet) => (misplaced && words.join(" ").match(misplaced)?.length) || 0;
  const letters = shapes.flatMap((shape) => shape.letters);
  const costs = ALPHABETS.filter(({ encodings }) => encodings.includes(encoding)).map(
    (alphabet) =>
      alphabet.rarity + misplacedIn(alphabet) * FOREIGN + sum(letters.map((letter) => letterCost(alphabet, letter))),
  );
  if (ALPHABETS[0].encodings.includes(encoding))
    costs.push(sum(letters.map((letter) => (ANY_WESTERN.includes(letter.toLowerCase()) ? MIXED_LETTER : FOREIGN))));
  return { encoding, cost: RARITY[encoding] + sum(shapes.map(({ cost }) => cost)) + Math.min(...costs) };
}

function japanese(sample: Buffer): Reading {
  // The standard lists the common kanji first.
  const isCommon = (kanji: string) => iconv().encode(kanji, "shift_jis")[0] <= 0x98;
  const cost = sum(wordsIn(sample, "shift_jis").map((word) => japaneseCost(word, isCommon)));
  return { encoding: "shift_jis", cost: JAPANESE_RARITY + cost };
}

/** The code page in which these words, with spaces between them, are most like one language's. */
export async function guessCodePage(sample: Buffer): Promise<string> {
  // Letters that stand alone are no words, and show nothing.
  if (!/[^ ]{2}/.test(sample.toString("latin1"))) return "windows-1252";
  const readings: Reading[] = [];
  for (const encoding of Object.keys(RARITY)) {
    readings.push(alphabetic(sample, encoding));
    await giveWay();
  }
  readings.push(japanese(sample));
  const best = readings.reduce((least, reading) => (reading.cost < least.cost ? reading : least));
  const bytes = sample.filter((byte) => byte >= 0x80).length;
  if (bytes < ENOUGH_BYTES || best.cost < bytes * CONVINCING) return best.encoding;
  const { analyse } = await import("chardet");
  await giveWay();
  const matches = analyse(sample);
  const western = matches.find(({ name }) => name === "windows-1252" || name === "ISO-8859-1")?.confidence ?? 0;
  const other = matches.find(({ name }) => OTHER_SCRIPTS.test(name));
  const isClear = other !== undefined && other.confidence >= western * 1.5 + 11;
  return isClear ? (SUPERSETS[other.name] ?? other.name).toLowerCase() : best.encoding;
}
