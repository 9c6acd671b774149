/** A target cannot be opened, or a batch failed as a whole. The message is for the user, and holds no password. */
export class TargetError extends Error {
  override readonly name = "TargetError";

  /** @param written How many documents of the failed batch the store had confirmed. More may have arrived. */
  constructor(
    message: string,
    readonly written = 0,
  ) {
    super(message);
  }
}

/** The reader has gone, as `head` does once it has its lines. That ends an import, and is no failure. */
export class TargetClosed extends Error {
  override readonly name = "TargetClosed";

  constructor() {
    super("The reader closed the output.");
  }
}
