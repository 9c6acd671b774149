import { rounded, type Spread, spreadOf } from "./spread.js";

/** What a text may have, in the words of a finding. */
export const TRAITS = {
  digits: /\d/,
  letters: /\p{L}/u,
  "small letters": /\p{Ll}/u,
  capitals: /\p{Lu}/u,
  spaces: /\s/,
  dashes: /-/,
  slashes: /\//,
  points: /\./,
  colons: /:/,
  commas: /,/,
  "at signs": /@/,
  "quotes or brackets": /["[{<]/,
  "leading zeros": /^0\d+$/,
};

export type Trait = keyof typeof TRAITS;

export const TRAIT_NAMES = Object.keys(TRAITS) as Trait[];

export interface TextStatistics {
  readonly lengths: Spread;
  /** The share of texts with each trait that any has. */
  readonly traits: Readonly<Partial<Record<Trait, number>>>;
  /** In thousandths, how the characters fall into `BINS` groups. It tells first names from last names. */
  readonly characters: readonly number[];
}

const BINS = 32;
/** Lengths are kept more finely than numbers, to show a cut that only the longest texts meet. */
const LENGTHS = 64;

const PATTERNS = Object.values(TRAITS);
const LEADING_ZEROS = 1 << TRAIT_NAMES.indexOf("leading zeros");

/** The traits of a text, as a bit for each. */
const traitsOf = (text: string): number =>
  PATTERNS.reduce((bits, pattern, at) => bits | (+pattern.test(text) << at), 0);

/** Every other trait is that of a single character, so most texts need no pattern. */
const ASCII_TRAITS = Uint16Array.from({ length: 128 }, (_, code) => traitsOf(String.fromCharCode(code)));

/** `counts` says how often each text came. */
export function textStatistics(counts: ReadonlyMap<string, number>, lengths: readonly number[]): TextStatistics {
  const having = TRAIT_NAMES.map(() => 0);
  const bins = new Array<number>(BINS).fill(0);
  let total = 0;
  counts.forEach((count, text) => {
    let bits = text[0] === "0" && TRAITS["leading zeros"].test(text) ? LEADING_ZEROS : 0;
    let isAscii = true;
    for (let at = 0; at < text.length; at++) {
      const code = text.charCodeAt(at);
      bins[code % BINS] += count;
      if (code < 128) bits |= ASCII_TRAITS[code];
      else isAscii = false;
    }
    if (!isAscii) bits = traitsOf(text);
    for (let at = 0; bits > 0; at++, bits >>= 1) if (bits & 1) having[at] += count;
    total += text.length * count;
  });
  return {
    lengths: spreadOf(lengths, LENGTHS),
    traits: Object.fromEntries(
      TRAIT_NAMES.flatMap((name, at) => (having[at] > 0 ? [[name, rounded(having[at] / lengths.length)]] : [])),
    ),
    characters: bins.map((count) => Math.round((count * 1000) / Math.max(total, 1))),
  };
}
