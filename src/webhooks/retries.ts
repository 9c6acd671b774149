const HOUR = 3_600_000;

/** The waits between this many attempts add up to a little over a day. */
const MOST_ATTEMPTS = 36;

/**
 * The wait after a number of failed attempts, or undefined if they are enough. It doubles from a second to an hour.
 * Attempts are counted and not hours, so that a server that was down for a day does not give up at once.
 */
export function retryDelay(failures: number, askedMs = 0): number | undefined {
  if (failures >= MOST_ATTEMPTS) return undefined;
  const delay = Math.max(1000 * 2 ** (failures - 1), askedMs);
  // The spread keeps deliveries that failed together from coming back together.
  return Math.min(delay, HOUR) * (1 + Math.random() / 10);
}
