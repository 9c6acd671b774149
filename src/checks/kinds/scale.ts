import { type ColumnEvidence, eachColumn } from "../evidence.js";
import { type Move, movesOf } from "../factors.js";
import { figure, percent, spreadChart } from "../figures.js";
import { departs, difference, noiseOf } from "../history.js";
import { MIDDLE, type Sizes } from "../number-statistics.js";
import { greatest, least, median, quantile, type Spread, shareOf, spreadOf } from "../spread.js";
import type { ColumnStatistics, Statistics } from "../statistics.js";

// Factors are common logarithms here: 2 is a hundredfold.

/** Matched rows show a factor exactly. A tax or a sale stays below this, and miles for kilometres do not. */
const MATCHED_FACTOR = Math.log10(1.4);
const SETTLED_FACTOR = Math.log10(2);
const LOOSE_FACTOR = Math.log10(5);

export const scale = eachColumn((column, { isWholeStock, now, past }) => {
  if (column.isKey || column.now.type === "boolean" || [column.now, ...column.past].some(isCode)) return undefined;
  return ofMatchedRows(column) ?? (column.isSteady ? undefined : ofSpread(column, isWholeStock, now, past[0]));
});

/** Figures in a text column that are padded, or all of one length, are no amounts. */
const isCode = ({ text }: ColumnStatistics): boolean =>
  text !== undefined &&
  !text.traits.points &&
  (text.traits["leading zeros"] !== undefined || text.lengths.length === 1);

function finding(name: string, log: number, isFlipped: boolean, before: Spread, after: Spread, where = "") {
  const times = figure(10 ** Math.abs(log), Math.abs(log) < 1 && where ? 3 : 2);
  const size = log > 0 ? `is about ${times} times what it was` : `is about ${times} times smaller than it was`;
  const what = !isFlipped
    ? size
    : Math.abs(log) < SETTLED_FACTOR
      ? "has changed its sign"
      : `has changed its sign, and ${size}`;
  // The median of a column that is mostly 0 shows nothing.
  const [measure, share] = quantile(before, 0.5) === 0 ? ["greatest", 1] : ["median", 0.5];
  const [was, is] = [before, after].map((spread) => figure(quantile(spread, share)));
  return {
    text: `${name} ${what}${where}: the ${measure} was ${was} and is ${is}.`,
    ...spreadChart(name, before, after),
  };
}

const flips = ({ before, after }: Move): boolean => before * after < 0;

function ofMatchedRows(column: ColumnEvidence) {
  const moves = movesOf(column);
  const large = moves.filter((move) => flips(move) || Math.abs(move.log) >= MATCHED_FACTOR);
  if (large.length < Math.max(10, moves.length / 5)) return undefined;
  const log = median(large.map((move) => move.log));
  const isFlipped = shareOf(large, flips) > 0.5;
  const within = (margin: number) =>
    moves.filter((move) => flips(move) === isFlipped && Math.abs(move.log - log) <= margin);
  const near = within(isFlipped ? SETTLED_FACTOR : Math.min(Math.abs(log) * 0.3, SETTLED_FACTOR));
  const exact = within(0.005);
  // Nearly all rows may have moved about alike, or a good part of them exactly alike.
  const isGeneral = near.length >= moves.length * (isFlipped ? 0.9 : 0.7);
  const alike = isGeneral ? near : exact;
  const different = new Set(alike.map(({ before }) => before)).size;
  if (isGeneral ? different < 3 && Math.abs(log) < 1.5 : exact.length < moves.length / 5 || different < 10)
    return undefined;
  // Counters rise by a step, which for small numbers is a large factor too.
  const step = median(alike.map(({ before, after }) => after - before));
  if (different > 1 && !isFlipped && Math.abs(log) < 1) {
    if (shareOf(alike, ({ before, after }) => after - before === step) > exact.length / alike.length) return undefined;
  }
  if (isFlipped ? signVaries(column) : movesSo(column, log)) return undefined;
  const [before, after] = [spreadOf(alike.map((move) => move.before)), spreadOf(alike.map((move) => move.after))];
  const where = ` in ${percent(alike.length / moves.length)} of the rows that match live ones`;
  return finding(column.name, log, isFlipped, before, after, where);
}

/** Whether such a move is the column's habit, or only takes back an earlier one. */
function movesSo({ past }: ColumnEvidence, log: number): boolean {
  const earlier = past.flatMap(({ moved }) => moved ?? []);
  if (earlier.length === 0) return false;
  const isUndone = earlier.some((moved) => Math.abs(moved + log) < Math.abs(log) * 0.1);
  return isUndone || Math.abs(log) < 2.5 * median(earlier.map(Math.abs));
}

const sizesOf = (columns: readonly ColumnStatistics[]): Sizes[] =>
  columns.flatMap(({ numbers }) => (numbers?.sizes && numbers.sizes.count >= 10 ? numbers.sizes : []));

function signVaries({ past }: ColumnEvidence): boolean {
  const shares = sizesOf(past).map(({ negative }) => negative);
  return Math.max(...shares) - Math.min(...shares) > 0.7;
}

function ofSpread(column: ColumnEvidence, isWholeStock: boolean, whole: Statistics, wholeBefore?: Statistics) {
  const { name, now } = column;
  const last = column.past.find((one) => sizesOf([one]).length > 0);
  const [[sizes], past] = [sizesOf([now]), sizesOf(column.past)];
  if (!sizes || !last?.numbers || !now.numbers || !wholeBefore) return undefined;
  const shifts = sizes.logs.map((log, at) => log - past[0].logs[at]);
  const log = median(shifts);
  const width = Math.max(...[sizes, past[0]].map(({ logs }) => logs[MIDDLE + 1] - logs[MIDDLE - 1]));
  const noise = noiseOf(sizes.count, past[0].count);
  const isLoose = now.isClustered || last.isClustered;
  const [before, after] = [last.numbers.spread, now.numbers.spread];

  if (
    Math.abs(sizes.negative + past[0].negative - 1) < 0.05 + noise &&
    Math.abs(log) < SETTLED_FACTOR + width * noise
  ) {
    const shares = past.map(({ negative }) => negative);
    const change = isLoose ? 0.9 : Math.max(0.3, 2.5 * noise);
    if (departs(sizes.negative, shares, difference, change)) return finding(name, 0, true, before, after);
  }

  const power = movedPoint(sizes, past);
  const isPlausible = Math.abs(power) > 1 || (now.distinct > 3 && last.distinct > 3);
  const margin = Math.abs(power) * (isLoose ? 0.45 : 0.3) + width * noise;
  if (power !== 0 && isPlausible && Math.abs(log - power) < Math.min(margin, Math.abs(power) * 0.6))
    return finding(name, Math.abs(log - power) < 0.1 ? power : log, false, before, after);

  if (Math.min(now.distinct, last.distinct) < 4) return undefined;
  const isSettled = isWholeStock && past.length > 1 && !isLoose;
  const factor = Math.max(isSettled ? SETTLED_FACTOR : isLoose ? 0.9 : LOOSE_FACTOR, 4 * width * noise);
  // A factor moves small and large numbers alike.
  const slack = Math.abs(log) * (isLoose ? 0.15 : 0.3) + width * noise;
  if (shifts.slice(1, -1).some((shift) => Math.abs(shift - log) > slack)) return undefined;
  if (!departs(sizes, past, (a, b) => Math.abs(median(a.logs.map((one, at) => one - b.logs[at]))), factor))
    return undefined;
  // Ids that go on from the last file lie no farther apart than they did.
  const spacing = (spread: Spread, { rows }: Statistics) => Math.log10((greatest(spread) - least(spread)) / rows);
  if (log > 0 && isLoose && spacing(after, whole) - spacing(before, wholeBefore) < log / 2) return undefined;
  return finding(name, log, false, before, after);
}

/** By how many places the numbers' last digit has moved from where it always was. Drift leaves it where it is. */
function movedPoint({ grain }: Sizes, past: readonly Sizes[]): number {
  const usual = past[0].grain;
  if (grain === undefined || usual === undefined || past.some((earlier) => earlier.grain === grain)) return 0;
  return grain - usual;
}
