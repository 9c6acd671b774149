/** The share of the items, from 0 to 1, of which something holds. It is 0 if there are none. */
export const shareOf = <T>(items: readonly T[], holds: (item: T) => unknown): number =>
  items.length === 0 ? 0 : items.filter(holds).length / items.length;
