/** Work that runs while its starter goes on, with a bound on how much. The first failure reaches the next caller. */
export class InFlight {
  private readonly running = new Set<Promise<void>>();
  private failure: { error: unknown } | undefined;

  constructor(private readonly most: number) {}

  /** Waits for room, then starts the work. */
  async start(work: () => Promise<unknown>): Promise<void> {
    while (this.running.size >= this.most) await Promise.race(this.running);
    if (this.failure) throw this.failure.error;
    const done: Promise<void> = work()
      .catch((error: unknown) => {
        this.failure ??= { error };
      })
      .then(() => void this.running.delete(done));
    this.running.add(done);
  }

  /** Waits until nothing runs, and throws if anything failed. */
  async finish(): Promise<void> {
    await Promise.all(this.running);
    if (this.failure) throw this.failure.error;
  }
}
