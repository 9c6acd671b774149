/**
 * Finds the next place of one string in a text, and remembers it until it is passed. `indexOf` is about twice as
 * quick as a loop over `charCodeAt`, and this keeps it from searching the same stretch for every cell.
 */
export class CachedSearch {
  private text = "";
  private from = 0;
  private found = -1;

  /** An empty `sought` is never found. */
  constructor(private readonly sought: string) {}

  reset(text: string): void {
    this.text = text;
    this.found = -1;
  }

  /** The first place at or after `at`, or else the text's length. */
  next(at: number): number {
    if (at > this.found || at < this.from) {
      const found = this.sought === "" ? -1 : this.text.indexOf(this.sought, at);
      this.from = at;
      this.found = found < 0 ? this.text.length : found;
    }
    return this.found;
  }
}
