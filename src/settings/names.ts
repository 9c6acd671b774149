import { distance } from "fastest-levenshtein";

/** A header's cell may be a megabyte long, but then it is no loose spelling of a name. */
const LONGEST_FOLDED = 1000;

/** A name without case, spaces or punctuation. Letters and marks of every script count. */
export function nameKey(name: string): string {
  if (name.length > LONGEST_FOLDED) return name;
  const folded = name.normalize("NFKC").toLowerCase();
  return folded.replace(/[^\p{L}\p{M}\p{N}]/gu, "") || folded.trim();
}

/** The candidate that is spelled most like the name. */
export function closest(name: string, candidates: Iterable<string>): string | undefined {
  const key = nameKey(name);
  let best: string | undefined;
  let least = Number.POSITIVE_INFINITY;
  for (const candidate of candidates) {
    const other = nameKey(candidate).slice(0, 100);
    const apart = other.includes(key) ? 0.5 : distance(key, other);
    if (other !== "" && apart < least) [best, least] = [candidate, apart];
  }
  return best;
}

/** The candidate that the name is probably a slip for. "Address 1" is no slip for "Address 2". */
export function nearMiss(name: string, candidates: Iterable<string>): string | undefined {
  const key = nameKey(name);
  const digits = (text: string) => text.replace(/\D/g, "");
  const letters = (text: string) => [...text].sort().join("");
  return [...candidates].find((candidate) => {
    const other = nameKey(candidate);
    const length = Math.max(key.length, other.length);
    if (length < 4 || length > 100 || digits(key) !== digits(other)) return false;
    const apart = distance(key, other);
    return apart <= (length < 8 ? 1 : 2) || (apart === 2 && letters(key) === letters(other));
  });
}

/** The end of an error about an unknown name. */
export function suggestion(name: string, candidates: readonly string[]): string {
  const meant = nearMiss(name, candidates);
  return meant === undefined ? `Use one of: ${candidates.join(", ")}.` : `Did you mean "${meant}"?`;
}

export function noSuchColumn(name: string, columns: readonly { readonly name: string }[]): string {
  const known = columns.map((column) => column.name);
  return `There is no such column. ${suggestion(name, known)}`;
}

/** Finds things by name. The exact spelling wins, so that "Price $" and "Price %" can stand side by side. */
export class NameIndex<T> {
  private readonly exact = new Map<string, T>();
  private readonly loose = new Map<string, T | undefined>();
  /** What is longer than this is no spelling of any name here, and a header may have a megabyte of such cells. */
  private longest = 0;

  add(name: string, thing: T): void {
    this.longest = Math.max(this.longest, name.length * 2 + 40);
    const key = nameKey(name);
    this.exact.set(name, thing);
    this.loose.set(key, this.loose.has(key) && this.loose.get(key) !== thing ? undefined : thing);
  }

  get(name: string): T | undefined {
    const bare = name.trim();
    return this.exact.get(bare) ?? (bare.length > this.longest ? undefined : this.loose.get(nameKey(bare)));
  }
}
