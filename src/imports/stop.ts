import type { Message } from "../messages/message.js";

/** Ends an import early with a status other than `FAILED`, and perhaps a message that says why. */
export class Stop extends Error {
  constructor(
    readonly status: "CANCELLED" | "DUPLICATE" | "QUEUED",
    readonly detail?: Message,
  ) {
    super(detail?.text ?? "The import was stopped.");
  }
}

/** A controller that the caller's signal aborts as `CANCELLED`, until it is released. */
export function cancellable(signal: AbortSignal | undefined): { controller: AbortController; release(): void } {
  const controller = new AbortController();
  const cancel = () => controller.abort(new Stop("CANCELLED"));
  if (signal?.aborted) cancel();
  signal?.addEventListener("abort", cancel);
  return { controller, release: () => signal?.removeEventListener("abort", cancel) };
}

/** Stops a run whose import is no longer its own to end. */
export const lost = (): Stop => new Stop("CANCELLED");
