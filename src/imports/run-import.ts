import { once } from "node:events";
import { Repeating } from "../concurrency/repeating.js";
import type { ImportStatus } from "../generated/schema.js";
import type { Message } from "../messages/message.js";
import type { Batch } from "../pipeline/batch.js";
import { loadedStatus } from "../reports/report.js";
import type { Reporter } from "../reports/reporter.js";
import type { Sink } from "../sinks/sink.js";
import { TargetSink } from "../sinks/target-sink.js";
import { enforceGuards } from "./guards.js";
import { type Loading, loadFiles } from "./load-files.js";
import { Stop } from "./stop.js";

/** How often an import's progress is saved. */
export const TICK_MS = 250;

/** Where an import's rows go. Each step may throw a `Stop` or an `ImportFailure`. */
export interface Destination {
  open(): Promise<Sink>;
  /** Called four times a second, never twice at once, and not while the import lands. */
  tick?(): Promise<void>;
  /** Sees each batch before the sink does. */
  observe?(batch: Batch): void;
  /** For work that can be done while the last rows are being written. It may never be called. */
  onRead?(): Promise<void>;
  /** Called once the files are read, before the guards judge them. */
  confirm?(): Promise<void>;
  /** Makes the rows count. Without this, they do once they are written. */
  land?(): Promise<ImportStatus>;
  /** What the sender is told of an error. Throwing it again makes it the caller's. */
  explain(error: unknown): Message;
}

/**
 * One import from its first byte to its end. Every door comes through here: uploads, the command line and the library,
 * and so do dry runs, previews and targets. It resolves to how the import ended, and the report says why.
 */
export async function runImport(destination: Destination, loading: Omit<Loading, "sink">): Promise<ImportStatus> {
  const { plan, reporter, signal } = loading;
  // A failure here is one that the import's own writes will meet too.
  const ticking = new Repeating(
    TICK_MS,
    async () => destination.tick?.(),
    () => {},
  );
  let sink: Sink | undefined;
  try {
    sink = await destination.open();
    const stopsEarly = sink instanceof TargetSink;
    const hooks = { observe: destination.observe?.bind(destination), onRead: destination.onRead?.bind(destination) };
    await untilStopped(sink, signal, (guarded) => loadFiles({ ...loading, sink: guarded, stopsEarly, ...hooks }));
    await destination.confirm?.();
    if (!loading.partial) enforceGuards(plan, reporter.report);
    await sink.finish?.();
    await ticking.stop();
    return (await destination.land?.()) ?? loadedStatus(reporter.report);
  } catch (error) {
    await sink?.settle();
    const cause: unknown = signal.aborted ? signal.reason : error;
    if (cause instanceof Stop) return await endWith(reporter, cause.status, cause.detail);
    const failure = destination.explain(cause);
    return await endWith(reporter, "FAILED", sink instanceof TargetSink ? sink.withWritten(failure) : failure);
  } finally {
    await ticking.stop();
  }
}

async function endWith(reporter: Reporter, status: ImportStatus, cause: Message | undefined): Promise<ImportStatus> {
  if (cause?.severity === "ERROR") reporter.report.error = cause;
  // The report has the cause too, in case the database can no longer take a message.
  if (cause) await reporter.say(cause).catch(() => {});
  return status;
}

/** A transform may never return, so a stop waits only for what the sink is doing, and keeps later batches from it. */
async function untilStopped(sink: Sink, signal: AbortSignal, fill: (sink: Sink) => Promise<void>): Promise<void> {
  let busy: Promise<void> | undefined;
  const use = (work: () => Promise<void>) => {
    signal.throwIfAborted();
    busy = work();
    return busy;
  };
  signal.throwIfAborted();
  const filled = fill({
    takesGrids: sink.takesGrids,
    write: (batch, file) => use(() => sink.write(batch, file)),
    flush: () => use(() => sink.flush()),
    settle: () => sink.settle(),
  });
  await Promise.race([filled, once(signal, "abort")]);
  await busy;
  signal.throwIfAborted();
}
