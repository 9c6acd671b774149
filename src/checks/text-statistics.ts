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

/** `counts` says how often each text came. */
export function textStatistics(counts: ReadonlyMap<string, number>, lengths: readonly number[]): TextStatistics {
  const having = TRAIT_NAMES.map(() => 0);
  const patterns = Object.values(TRAITS);
  const bins = new Array<number>(BINS).fill(0);
  let total = 0;
  for (const [text, count] of counts) {
    for (let at = 0; at < patterns.length; at++) if (patterns[at].test(text)) having[at] += count;
    for (let at = 0; at < text.length; at++) bins[text.charCodeAt(at) % BINS] += count;
    total += text.length * count;
  }
  return {
    lengths: spreadOf(lengths, LENGTHS),
    traits: Object.fromEntries(
      TRAIT_NAMES.flatMap((name, at) => (having[at] > 0 ? [[name, rounded(having[at] / lengths.length)]] : [])),
    ),
    characters: bins.map((count) => Math.round((count * 1000) / Math.max(total, 1))),
  };
}
