/** Work that is done again and again, never twice at once. It keeps no process alive. */
export class Repeating {
  private readonly timer: NodeJS.Timeout;
  private running: Promise<void> | undefined;

  constructor(milliseconds: number, work: () => Promise<void>, onError: (error: unknown) => void) {
    this.timer = setInterval(() => {
      this.running ??= work()
        .catch(onError)
        .finally(() => {
          this.running = undefined;
        });
    }, milliseconds).unref();
  }

  async stop(): Promise<void> {
    clearInterval(this.timer);
    await this.running;
  }
}
