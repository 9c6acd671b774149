import type { ColumnEvidence } from "./evidence.js";
import { median, rounded } from "./spread.js";
import { figureOf } from "./statistics.js";

/** A matched row's number, before and after. */
export interface Move {
  readonly before: number;
  readonly after: number;
  /** The common logarithm of the factor, whatever its sign. */
  readonly log: number;
}

const ENOUGH_MOVES = 10;

/** How the numbers other than 0 changed in matched rows. Empty if there are too few to tell. */
export function movesOf({ now: { numbers, type }, matched }: ColumnEvidence): Move[] {
  if (!numbers) return [];
  const moves = matched
    .map((match) => {
      const [before, after] = [figureOf(match.before, type), figureOf(match.after, type)];
      return { before, after, log: Math.log10(Math.abs(after / before)) };
    })
    .filter(({ log }) => Number.isFinite(log));
  return moves.length < ENOUGH_MOVES ? [] : moves;
}

export function usualMove(column: ColumnEvidence): number | undefined {
  const moves = movesOf(column);
  return moves.length === 0 ? undefined : rounded(median(moves.map(({ log }) => log)));
}
