import { InFlight } from "../concurrency/in-flight.js";

const PIECE_SIZE = 256 * 1024;

/** Writes chunks in larger pieces, each while the next is gathered. It copies them, so their memory may be used again. */
export class WriteBehind {
  private gathering = Buffer.allocUnsafe(PIECE_SIZE);
  private spare = Buffer.allocUnsafe(PIECE_SIZE);
  private size = 0;
  /** One at a time, so that the spare is free again once the next has started. */
  private readonly writing = new InFlight(1);

  constructor(private readonly write: (piece: Buffer) => Promise<void>) {}

  async add(chunk: Buffer): Promise<void> {
    for (let at = 0; at < chunk.length; ) {
      const copied = chunk.copy(this.gathering, this.size, at);
      at += copied;
      this.size += copied;
      if (this.size === PIECE_SIZE) await this.flush();
    }
  }

  async end(): Promise<void> {
    if (this.size > 0) await this.flush();
    await this.writing.finish();
  }

  /** Resolves once no write is under way, even after a failure. */
  async settled(): Promise<void> {
    await Promise.allSettled([this.writing.finish()]);
  }

  private async flush(): Promise<void> {
    await this.writing.start(() => this.write(this.gathering.subarray(0, this.size)));
    [this.gathering, this.spare, this.size] = [this.spare, this.gathering, 0];
  }
}
