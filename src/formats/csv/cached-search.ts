/**
 * Finds the next place of one string in a text, and remembers it until it is passed. `indexOf` is about twice as
 * quick as a loop over `charCodeAt`, and this keeps it from searching the same stretch for every cell.
 */
export class CachedSearch {
  private text = "";
  private from = 0;
  private found = -1;
  /** The rest of the text from here on is known not to hold it. */
  private noneFrom = 0;

  /** An empty `sought` is never found. */
  constructor(private readonly sought: string) {}

  reset(text: string): void {
    this.text = text;
    this.found = -1;
    this.noneFrom = this.sought === "" ? 0 : text.length;
  }

  /** The first place at or after `at`, or else the text's length. */
  next(at: number): number {
    if (at < this.from && this.found >= 0) this.stepBack(at);
    else if (at > this.found) {
      const found = at >= this.noneFrom ? -1 : this.text.indexOf(this.sought, at);
      if (found < 0) this.noneFrom = Math.min(this.noneFrom, at);
      this.from = at;
      this.found = found < 0 ? this.text.length : found;
    }
    return this.found;
  }

  /** What lies from `from` on is known, and searching it again for each line would take quadratic time. */
  private stepBack(at: number): void {
    const { sought } = this;
    const found = sought === "" ? -1 : this.text.slice(at, this.from + sought.length - 1).indexOf(sought);
    this.from = at;
    if (found >= 0) this.found = at + found;
  }
}
