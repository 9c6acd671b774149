import type { ColumnEvidence, Evidence } from "../evidence.js";
import { departs, difference, noiseOf } from "../history.js";
import { MIDDLE } from "../number-statistics.js";
import { greatest, least, median, negated, spreadDistance } from "../spread.js";
import { DOUBLE, isSized, type Rescaling, type Sized } from "./rescaling.js";

interface Comparison {
  readonly now: Sized;
  readonly past: readonly Sized[];
  readonly isWholeStock: boolean;
  /** How far the sizes have moved, and how far chance could move them. */
  readonly log: number;
  readonly margin: number;
  readonly noise: number;
  /** Whether it is a series or comes in groups, so that one file may lie far from the last. */
  readonly isLoose: boolean;
}

const shiftsOf = (a: Sized, b: Sized): number[] =>
  a.numbers.sizes.logs.map((log, at) => log - b.numbers.sizes.logs[at]);

/** Without matched rows, only the spread of the numbers can show a factor. */
export function rescalingOfSpread(column: ColumnEvidence, evidence: Evidence): Rescaling | undefined {
  const { now } = column;
  const past = column.past.filter(isSized);
  const [last] = past;
  if (!last || !isSized(now)) return undefined;
  const widths = [now, last].map(({ numbers: { sizes } }) => sizes.logs[MIDDLE + 1] - sizes.logs[MIDDLE - 1]);
  const noise = noiseOf(now.numbers.sizes.count, last.numbers.sizes.count);
  const log = median(shiftsOf(now, last));
  const isLoose = now.isClustered || last.isClustered;
  const { isWholeStock } = evidence;
  const comparison = { now, past, isWholeStock, log, margin: Math.max(...widths) * noise, noise, isLoose };
  const spreads = { before: last.numbers.spread, after: now.numbers.spread };
  if (isFlipped(comparison)) return { ...spreads, log: 0, isFlipped: true };
  const power = movedPoint(comparison);
  if (power !== 0) return { ...spreads, log: Math.abs(log - power) < 0.1 ? power : log, isFlipped: false };
  // Ids that go on from the last file lie no farther apart than they did.
  const spacing = ({ numbers: { spread } }: Sized, rows: number) =>
    Math.log10((greatest(spread) - least(spread)) / rows);
  const isRising = log > 0 && spacing(now, evidence.now.rows) - spacing(last, evidence.past[0].rows) < log / 2;
  return hasShifted(comparison) && !isRising ? { ...spreads, log, isFlipped: false } : undefined;
}

function isFlipped({ now, past, isWholeStock, log, margin, noise, isLoose }: Comparison): boolean {
  const [last] = past;
  const mayWander = isLoose && !isWholeStock;
  const negative = ({ numbers }: Sized) => numbers.sizes.negative;
  const movesBy = (change: number) => departs(negative(now), past.map(negative), difference, change);
  if (Math.abs(log) < 1 && movesBy(0.99)) return true;
  const isMirrored = Math.abs(negative(now) + negative(last) - 1) < 0.05 + noise && Math.abs(log) < DOUBLE + margin;
  if (!isMirrored || movesBy(mayWander ? 0.9 : Math.max(isLoose ? 0.6 : 0.3, 2.5 * noise))) return isMirrored;
  // About as many may be below 0 as above, but not as far.
  const distance = (a: Sized, b: Sized) => spreadDistance(a.numbers.spread, b.numbers.spread);
  const flipped = spreadDistance(negated(now.numbers.spread), last.numbers.spread);
  return !mayWander && flipped < distance(now, last) * 0.4 && departs(now, past, distance, Math.max(0.15, 2 * noise));
}

/** By how many places the last digit has moved along with the sizes, or 0. Drift leaves that digit where it is. */
function movedPoint({ now, past, log, margin, isLoose }: Comparison): number {
  const [grain, ...earlier] = [now, ...past].map(({ numbers }) => numbers.sizes.grain);
  if (grain === undefined || earlier[0] === undefined || earlier.includes(grain)) return 0;
  const places = Math.abs(grain - earlier[0]);
  if (places === 1 && Math.min(now.distinct, past[0].distinct) < 4) return 0;
  const slack = Math.min(places * (isLoose ? 0.45 : 0.3) + margin, places * 0.6);
  return Math.abs(log - (grain - earlier[0])) < slack ? grain - earlier[0] : 0;
}

/** A factor moves small and large numbers alike. */
function hasShifted({ now, past, isWholeStock, log, margin, isLoose }: Comparison): boolean {
  if (Math.min(now.distinct, past[0].distinct) < 4) return false;
  const slack = Math.abs(log) * (isLoose ? 0.15 : 0.3) + margin;
  const quartiles = shiftsOf(now, past[0]).slice(MIDDLE - 1, MIDDLE + 2);
  if (quartiles.some((shift) => Math.abs(shift - log) > slack)) return false;
  const factor = Math.log10(isLoose ? 8 : isWholeStock && past.length > 1 ? 2 : 5);
  return departs(now, past, (a, b) => Math.abs(median(shiftsOf(a, b))), Math.max(factor, 4 * margin));
}
