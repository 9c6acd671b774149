import { shareOf } from "../../values/share.js";
import type { ColumnEvidence } from "../evidence.js";
import { median, rounded, spreadOf } from "../spread.js";
import { figureOf } from "../statistics.js";
import { DOUBLE, ENOUGH_NUMBERS, isSized, type Rescaling } from "./rescaling.js";

/** A matched row's number, before and after. */
interface Move {
  readonly before: number;
  readonly after: number;
  readonly log: number;
}

/** A tax or a sale stays below this, and miles for kilometres do not. */
const LEAST_FACTOR = Math.log10(1.4);

const flips = ({ before, after }: Move): boolean => before * after < 0;

/** How the numbers other than 0 changed. Empty if there are too few to tell. */
function movesOf({ now: { numbers, type }, matched }: ColumnEvidence): Move[] {
  if (!numbers) return [];
  const moves = matched
    .map((match) => {
      const [before, after] = [figureOf(match.before, type), figureOf(match.after, type)];
      return { before, after, log: Math.log10(Math.abs(after / before)) };
    })
    .filter(({ log }) => Number.isFinite(log));
  return moves.length < ENOUGH_NUMBERS ? [] : moves;
}

export function medianMove(column: ColumnEvidence): number | undefined {
  const moves = movesOf(column);
  return moves.length === 0 ? undefined : rounded(median(moves.map(({ log }) => log)));
}

/** Nearly all matched rows have moved about alike, or a good part of them exactly alike. */
export function rescalingOfRows(column: ColumnEvidence): Rescaling | undefined {
  const moves = movesOf(column);
  const large = moves.filter((move) => flips(move) || Math.abs(move.log) >= LEAST_FACTOR);
  if (large.length < Math.max(ENOUGH_NUMBERS, moves.length / 5)) return undefined;
  const log = median(large.map((move) => move.log));
  const isFlipped = shareOf(large, flips) > 0.5;
  const within = (margin: number) =>
    moves.filter((move) => flips(move) === isFlipped && Math.abs(move.log - log) <= margin);
  const near = within(isFlipped ? DOUBLE : Math.min(Math.abs(log) * 0.45, DOUBLE));
  const isGeneral = near.length >= moves.length * (isFlipped ? 0.9 : 0.8);
  const alike = isGeneral ? near : within(0.005);
  // Among a few different numbers, such as 1 and 2, the same factor comes up by chance.
  const different = new Set(alike.map(({ before }) => before)).size;
  const isTelling = isGeneral
    ? different > 2 || Math.abs(log) > 1.5
    : different >= 10 && alike.length >= moves.length / 5;
  if (!isTelling || (isFlipped ? signVaries(column) : isHabit(column, log) || (different > 1 && isCounting(alike))))
    return undefined;
  const [before, after] = [spreadOf(alike.map((move) => move.before)), spreadOf(alike.map((move) => move.after))];
  return { log, isFlipped, before, after, matched: alike.length / moves.length };
}

/** Counters rise by one step, which for small numbers is a large factor too. */
function isCounting(moves: readonly Move[]): boolean {
  const step = median(moves.map(({ before, after }) => after - before));
  const factor = median(moves.map(({ log }) => log));
  const byStep = shareOf(moves, ({ before, after }) => after - before === step);
  return byStep >= 0.9 && byStep > shareOf(moves, ({ log }) => Math.abs(log - factor) < 0.005);
}

/** Whether the column often moves so far, or this only takes back an earlier move. */
function isHabit({ past }: ColumnEvidence, log: number): boolean {
  const earlier = past.flatMap(({ moved }) => moved ?? []);
  if (earlier.length === 0) return false;
  const isUndone = earlier.some((moved) => Math.abs(moved + log) < Math.abs(log) * 0.1);
  return isUndone || Math.abs(log) < 2.5 * median(earlier.map(Math.abs));
}

function signVaries({ past }: ColumnEvidence): boolean {
  const shares = past.filter(isSized).map(({ numbers }) => numbers.sizes.negative);
  return Math.max(...shares) - Math.min(...shares) > 0.7;
}
