import { Repeating } from "../concurrency/repeating.js";
import type { Log } from "../messages/log.js";

/** Background work that is done again and again, until it is all stopped together. */
export class Chores {
  private readonly running: Repeating[] = [];

  /** Once `stopping` has fired, failures are to be expected, and are not logged. */
  constructor(
    private readonly log: Log,
    private readonly stopping: AbortSignal,
  ) {}

  /** Failures in a row are logged once, since the database may be away for long. */
  every(milliseconds: number, name: string, work: () => Promise<void>): void {
    let isFailing = false;
    const attempt = async () => {
      await work();
      isFailing = false;
    };
    const report = (err: unknown) => {
      if (!isFailing && !this.stopping.aborted) this.log.warn({ err }, `${name} failed`);
      isFailing = true;
    };
    this.running.push(new Repeating(milliseconds, attempt, report));
  }

  /** Resolves once none is under way. */
  async stop(): Promise<void> {
    await Promise.all(this.running.map((chore) => chore.stop()));
  }
}
