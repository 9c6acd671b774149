import { sorted } from "./spread.js";

/**
 * Whether something is unlike its past, which is given newest first. It must be farther from the newest than `least`,
 * and than the past shows it to move from one import to the next. Where the past has jumped, as from weekdays to
 * weekends, it must be unlike every earlier one too.
 */
export function departs<T>(now: T, past: readonly T[], distance: (a: T, b: T) => number, least: number): boolean {
  if (past.length === 0 || distance(now, past[0]) <= least) return false;
  const steps = sorted(past.slice(1).map((earlier, at) => distance(past[at], earlier))).reverse();
  if (steps.length === 0) return true;
  const usual = (steps[(steps.length - 1) >> 1] + steps[steps.length >> 1]) / 2;
  // One bad file and its correction make two large steps, and say nothing of a habit.
  const habitual = steps[2] ?? 0;
  if (distance(now, past[0]) <= Math.max(usual * 2.5, habitual * 1.5)) return false;
  return steps[0] <= least / 2 || past.every((earlier) => distance(now, earlier) > least);
}

export const difference = (a: number, b: number): number => Math.abs(a - b);

/** The size of the chance differences between the shares of two samples. */
export const noiseOf = (a: number, b: number): number => Math.sqrt(1 / Math.max(a, 1) + 1 / Math.max(b, 1));
