import { MIDDLE } from "./number-statistics.js";
import { spreadDistance } from "./spread.js";
import { type ColumnStatistics, filledShare } from "./statistics.js";
import { TRAIT_NAMES } from "./text-statistics.js";

/** One way in which two columns can differ. */
export interface Measure {
  /** 0 where it does not apply. */
  distance(a: ColumnStatistics, b: ColumnStatistics): number;
  /** The least distance that means something, and how many times the samples' noise it must be too. */
  readonly least: number;
  readonly noises: number;
}

function values(a: ColumnStatistics, b: ColumnStatistics): number {
  if (a.days && b.days) return spreadDistance(a.days, b.days);
  if (a.numbers && b.numbers) return spreadDistance(a.numbers.spread, b.numbers.spread);
  return Number(a.filled > 0 && b.filled > 0 && (a.days ?? b.days ?? a.numbers ?? b.numbers) !== undefined);
}

function size({ numbers: a }: ColumnStatistics, { numbers: b }: ColumnStatistics): number {
  return a?.sizes && b?.sizes ? Math.abs(a.sizes.logs[MIDDLE] - b.sizes.logs[MIDDLE]) : 0;
}

/** The share of one column that its common values surely have, beyond what they have of the other. */
function surplus(a: ColumnStatistics, b: ColumnStatistics): number {
  const unlisted = b.distinct > b.common.length ? (b.common.at(-1)?.[1] ?? 0) : 0;
  const shareInB = (checksum: number) => b.common.find((one) => one[0] === checksum)?.[1] ?? unlisted;
  return a.common.reduce((sum, one) => sum + Math.max(0, one[1] - shareInB(one[0])), 0);
}

const ofText =
  (distance: (...texts: NonNullable<ColumnStatistics["text"]>[]) => number): Measure["distance"] =>
  (a, b) =>
    a.text && b.text ? distance(a.text, b.text) : 0;

export const MEASURES: readonly Measure[] = [
  { least: 0.15, noises: 1.7, distance: values },
  { least: 0.5, noises: 3, distance: size },
  { least: 0.15, noises: 1.7, distance: ofText((a, b) => spreadDistance(a.lengths, b.lengths)) },
  { least: 0.15, noises: 2, distance: (a, b) => Math.max(surplus(a, b), surplus(b, a)) },
  { least: 0.5, noises: 2, distance: (a, b) => Math.abs(filledShare(a) - filledShare(b)) },
  {
    least: 0.2,
    noises: 2,
    distance: ofText((a, b) =>
      TRAIT_NAMES.reduce((most, name) => Math.max(most, Math.abs((a.traits[name] ?? 0) - (b.traits[name] ?? 0))), 0),
    ),
  },
  {
    least: 0.08,
    noises: 1.3,
    distance: ofText(
      (a, b) => a.characters.reduce((sum, share, at) => sum + Math.abs(share - b.characters[at]), 0) / 2000,
    ),
  },
];
