import { setImmediate } from "node:timers/promises";
import { bytesOf, Digest } from "../files/source-file.js";
import type { ImportMode } from "../generated/schema.js";
import { ImportFailure } from "../messages/errors.js";
import { type Message, message, quoted } from "../messages/message.js";
import { type ImportPlan, isWholeStock } from "../pipeline/import-plan.js";
import { type ReadContext, readFile } from "../pipeline/read-file.js";
import type { Reporter } from "../reports/reporter.js";
import type { Limits } from "../settings/schema.js";
import { datasetsOf, type Provider } from "../settings/settings.js";
import type { Sink } from "../sinks/sink.js";
import { refuseTooMany } from "./guards.js";

export interface Loading extends Pick<ReadContext, "partial" | "past" | "onRecords"> {
  readonly plan: ImportPlan;
  readonly reporter: Reporter;
  readonly sink: Sink;
  readonly limits: Limits;
  readonly tempDir: string;
  readonly signal: AbortSignal;
  /** Stop at once past `maxRejected`. Otherwise the file is read to its end, so that every fault is told in one go. */
  readonly stopsEarly?: boolean;
}

/** Reads a plan's files into a sink. */
export async function loadFiles(loading: Loading): Promise<void> {
  const { plan, reporter } = loading;
  const { report } = reporter;
  if (plan.options.dryRun) reporter.sampling ??= "accepted";
  await reporter.say(...layoutMessages(plan.layout.provider));
  for (const index of plan.files.keys()) {
    await loadFile(loading, index).catch((error: unknown) => {
      if (error instanceof ImportFailure) error.detail.file ??= report.files[index].name;
      throw error;
    });
  }
  report.totalBytes = report.processedBytes;
}

async function loadFile(loading: Loading, index: number): Promise<void> {
  const { plan, reporter, sink, signal } = loading;
  const { report } = reporter;
  const file = plan.files[index];
  const reading = report.files[index];
  reading.sha256 = file.sha256;
  async function* measured(): AsyncGenerator<Buffer> {
    const digest = file.sha256 ? undefined : new Digest();
    for await (const chunk of bytesOf(file, signal)) {
      digest?.add(chunk);
      report.processedBytes += chunk.length;
      yield chunk;
    }
    reading.sha256 ??= digest?.finish().sha256;
  }
  const notices: Message[] = [];
  const context: ReadContext = {
    ...loading,
    layout: plan.layout,
    options: { ...plan.options, mode: plan.mode },
    savedMapping: plan.savedMapping,
    onSuggestions: (suggestions) => {
      report.suggestions ??= suggestions;
    },
    wantsSample: () => reporter.wantsSample,
    takesGrids: sink.takesGrids,
    onCorrections: () => (index === 0 ? correctionsMode(plan, notices) : plan.mode),
  };
  let hasRecords = false;
  let rested = performance.now();
  for await (const batch of readFile(measured(), reading, context)) {
    signal.throwIfAborted();
    batch.messages.unshift(...notices.splice(0));
    hasRecords ||= batch.grid !== undefined || batch.records.some(({ fate, notes }) => fate !== "skipped" || !notes);
    await sink.write(batch, index);
    if (loading.stopsEarly) refuseTooMany(plan, report);
    // Bytes that are already at hand would keep the event loop from queries.
    if (performance.now() - rested < 1) continue;
    await setImmediate();
    rested = performance.now();
  }
  await sink.flush();
  if (!hasRecords && !plan.options.allowEmpty && !loading.partial) {
    throw new ImportFailure(
      "EMPTY_FILE",
      "The file has no records. If it is meant to be empty, set the option allowEmpty.",
    );
  }
}

function correctionsMode(plan: ImportPlan, notices: Message[]): ImportMode {
  if (!isWholeStock(plan.mode)) return plan.mode;
  plan.mode = datasetsOf(plan.layout.provider).every(({ key }) => key.length > 0) ? "UPSERT" : "APPEND";
  notices.push(
    message(
      "INFO",
      "CORRECTIONS",
      `The file holds corrected records, so it is loaded as ${plan.mode} and replaces nothing.`,
    ),
  );
  return plan.mode;
}

function layoutMessages({ configured, id, nearMisses }: Provider): Message[] {
  const messages = nearMisses.map(({ name, meant }) => {
    const text = `The provider's column ${quoted(name)} is dropped. If it is meant to be ${quoted(meant)}, correct it in the settings.`;
    return message("WARNING", "NEAR_MISS_COLUMN", text, { column: meant });
  });
  if (configured) return messages;
  return [
    message(
      "WARNING",
      "UNKNOWN_PROVIDER",
      `There is no provider ${quoted(id)} in the settings, so the default layout was used.`,
    ),
    ...messages,
  ];
}
