import { rank, rounded, type Spread, sorted, spreadOfSorted } from "./spread.js";

export interface NumberStatistics {
  readonly spread: Spread;
  /** Missing if every number is 0. */
  readonly sizes?: Sizes;
}

/** The numbers other than 0, which are those that a factor changes. */
export interface Sizes {
  readonly count: number;
  readonly negative: number;
  /** The common logarithms of their sizes, at each of `RANKS`. */
  readonly logs: readonly number[];
  /** The power of ten that they are written to: -2 for cents, and 3 for round thousands. Missing if they never end. */
  readonly grain?: number;
}

const RANKS = [0.1, 0.25, 0.5, 0.75, 0.9];
export const MIDDLE = 2;
/** Past this many digits, a number is a result of arithmetic, and its last digit means nothing. */
const ENDLESS = 11;
const GRAIN_SAMPLE = 200;

export function numberStatistics(numbers: readonly number[]): NumberStatistics {
  const list = sorted(numbers);
  const spread = spreadOfSorted(list);
  const negative = list.findLastIndex((number) => number < 0) + 1;
  const positive = list.subarray(list.findLastIndex((number) => number <= 0) + 1);
  const sizes = negative === 0 ? positive : sorted(numbers.filter((number) => number !== 0).map(Math.abs));
  if (sizes.length === 0) return { spread };
  return {
    spread,
    sizes: {
      count: sizes.length,
      negative: rounded(negative / sizes.length),
      logs: RANKS.map((share) => rounded(Math.log10(rank(sizes, share)))),
      grain: grainOf(sizes),
    },
  };
}

/** The power of ten of a number's last digit that is not 0. Most have two decimals at most, and need not be printed. */
function lastPlace(size: number): number {
  let cents = Math.round(size * 100);
  if (cents > 0 && cents < 1e9 && cents / 100 === size) {
    let place = -2;
    for (; cents % 10 === 0; cents /= 10) place++;
    return place;
  }
  const [digits, power] = Number(size.toPrecision(ENDLESS + 1))
    .toExponential()
    .split("e");
  const decimals = Math.max(0, digits.length - 2);
  return decimals + 1 < ENDLESS ? Number(power) - decimals : Number.NEGATIVE_INFINITY;
}

function grainOf(sizes: Float64Array): number | undefined {
  const grains: number[] = [];
  for (let at = 0; at < sizes.length; at += Math.ceil(sizes.length / GRAIN_SAMPLE)) grains.push(lastPlace(sizes[at]));
  const grain = rank(sorted(grains), 0.1);
  return Number.isFinite(grain) ? grain : undefined;
}
