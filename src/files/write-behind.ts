const PIECE_SIZE = 256 * 1024;

/** Writes chunks in larger pieces, each while the next is gathered. It copies them, so their memory may be used again. */
export class WriteBehind {
  private gathering = Buffer.allocUnsafe(PIECE_SIZE);
  private spare = Buffer.allocUnsafe(PIECE_SIZE);
  private size = 0;
  private writing: Promise<void> | undefined;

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
    await this.writing;
  }

  /** Resolves once no write is under way, even after a failure. */
  async settled(): Promise<void> {
    await Promise.allSettled([this.writing]);
  }

  private async flush(): Promise<void> {
    await this.writing;
    this.writing = this.write(this.gathering.subarray(0, this.size));
    // Its failure is heard at the next flush.
    this.writing.catch(() => {});
    [this.gathering, this.spare, this.size] = [this.spare, this.gathering, 0];
  }
}
