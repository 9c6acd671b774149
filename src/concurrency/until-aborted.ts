/** Stops waiting once the signal fires. The work itself goes on, so use this only where nothing can recall it. */
export function untilAborted<Result>(signal: AbortSignal, start: () => Promise<Result>): Promise<Result> {
  return new Promise((resolve, reject) => {
    signal.throwIfAborted();
    const work = start();
    const abort = () => reject(signal.reason);
    signal.addEventListener("abort", abort, { once: true });
    work.then(resolve, reject).finally(() => signal.removeEventListener("abort", abort));
  });
}
