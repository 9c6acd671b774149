/** The share of the items, from 0 to 1, of which something holds. It is 0 if there are none. */
export function shareOf<T>(items: readonly T[], holds: (item: T) => unknown): number {
  let count = 0;
  for (const item of items) if (holds(item)) count++;
  return count / (items.length || 1);
}
