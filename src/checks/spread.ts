/** How some numbers are spread: a few of them in rising order, each with the share of all that are no greater. */
export type Spread = readonly (readonly [value: number, share: number])[];

/** A share as it is stored. */
export const rounded = (share: number): number => Math.round(share * 1000) / 1000;

/** Node.js cuts small buffers from a pool, which is far quicker than memory of their own. */
export function sorted(numbers: readonly number[]): Float64Array {
  const { buffer, byteOffset } = Buffer.allocUnsafe(numbers.length * 8);
  const list = new Float64Array(buffer, byteOffset, numbers.length);
  list.set(numbers);
  return list.sort();
}

/** The number that this share of a sorted list lies below. */
export const rank = (list: Float64Array, share: number): number => list[Math.round((list.length - 1) * share)];

export const median = (numbers: readonly number[]): number => rank(sorted(numbers), 0.5);

/** Keeps the least and the greatest, and all the others too if there are few different ones. */
export const spreadOf = (numbers: readonly number[], points?: number): Spread =>
  spreadOfSorted(sorted(numbers), points);

export function spreadOfSorted(list: Float64Array, points = 24): Spread {
  let distinct = 0;
  for (let at = 0; at < list.length; at++) if (list[at] !== list[at + 1]) distinct++;
  const steps: [number, number][] = [];
  for (let at = 0, lastBand = -1; at < list.length; at++) {
    if (list[at] === list[at + 1]) continue;
    const share = (at + 1) / list.length;
    const band = Math.floor(share * points);
    if (distinct <= points || band > lastBand) steps.push([list[at], rounded(share)]);
    lastBand = band;
  }
  return steps;
}

export const quantile = (spread: Spread, share: number): number => (spread.find(([, upTo]) => upTo >= share) ?? [0])[0];

export const least = (spread: Spread): number => spread[0][0];

export const greatest = (spread: Spread): number => spread[spread.length - 1][0];

export function shareUpTo(spread: Spread, limit: number): number {
  for (let at = spread.length - 1; at >= 0; at--) if (spread[at][0] <= limit) return spread[at][1];
  return 0;
}

export const negated = (spread: Spread): Spread =>
  spread.map(([value], at) => [-value, 1 - (spread[at - 1]?.[1] ?? 0)] as const).reverse();

/** The Kolmogorov-Smirnov distance: 0 for the same spread, and 1 for two that do not overlap. */
export const spreadDistance = (a: Spread, b: Spread): number => Math.max(widestGap(a, b), widestGap(b, a));

/** The most by which two spreads' shares differ at the values of the first. */
function widestGap(a: Spread, b: Spread): number {
  let widest = Number.NEGATIVE_INFINITY;
  for (let at = 0, passed = 0; at < a.length; at++) {
    while (passed < b.length && b[passed][0] <= a[at][0]) passed++;
    widest = Math.max(widest, Math.abs(a[at][1] - (passed === 0 ? 0 : b[passed - 1][1])));
  }
  return widest;
}
