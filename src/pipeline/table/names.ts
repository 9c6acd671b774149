/** What a column with no name is called. */
export const positionName = (at: number): string => `Column ${at + 1}`;

const LONGEST_NAME = 120;

/** A header's cell as a column may be called: one short line, without what cannot be shown. */
const tidy = (name: string, at: number): string =>
  (at === 0 ? name.replace(/^#+ +(?=[^\s])(?!of\b)/, "") : name)
    .slice(0, LONGEST_NAME * 2)
    .replace(/[\s\p{Cc}]+/gu, " ")
    .replace(/[\u202a-\u202e\u2066-\u2069]/g, "")
    .slice(0, LONGEST_NAME)
    .toWellFormed()
    .trim();

/**
 * A name for each cell of a header that no other has. `init` gives these to its columns, and a load finds the columns
 * by them again, so a column with no name, or with another's, needs no further setting.
 */
export function distinctNames(cells: readonly string[]): string[] {
  const names = cells.map(tidy);
  const given = new Set(names.map((name) => name.toLowerCase()));
  const taken = new Set<string>();
  const copies = new Map<string, number>();
  return names.map((own, at) => {
    const base = own || positionName(at);
    const isFree = (name: string) => !taken.has(name.toLowerCase()) && (name === own || !given.has(name.toLowerCase()));
    let name = base;
    let copy = copies.get(base) ?? 1;
    while (!isFree(name)) name = `${base} ${++copy}`;
    copies.set(base, copy);
    taken.add(name.toLowerCase());
    return name;
  });
}
