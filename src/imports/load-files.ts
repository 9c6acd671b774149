import { setImmediate } from "node:timers/promises";
import { giveWayIfDue } from "../concurrency/give-way.js";
import { bytesOf, Digest, type SourceFile } from "../files/source-file.js";
import { type Content, contentsOf } from "../formats/contents.js";
import type { ImportMode } from "../generated/schema.js";
import { ImportFailure } from "../messages/errors.js";
import { type Message, message, quoted } from "../messages/message.js";
import type { Batch } from "../pipeline/batch.js";
import type { ImportPlan } from "../pipeline/import-plan.js";
import { Expected } from "../pipeline/layout.js";
import { newReading, type ReadContext, readFile } from "../pipeline/read-file.js";
import type { Reporter } from "../reports/reporter.js";
import { locate } from "../reports/sheet-places.js";
import { isWholeStock } from "../settings/modes.js";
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
  readonly observe?: (batch: Batch) => void;
  readonly onRead?: () => Promise<void>;
}

/** Reads a plan's files into a sink. */
export async function loadFiles(loading: Loading): Promise<void> {
  const { plan, reporter } = loading;
  const { report } = reporter;
  if (plan.options.dryRun) reporter.sampling ??= "accepted";
  await reporter.say(...layoutMessages(plan.layout.provider));
  let index = 0;
  for (const file of plan.files) index = await loadFile(loading, file, index);
  report.totalBytes = report.processedBytes;
}

/** A zip file's entry in the report gives way to one for each table in it. Resolves to the index of the next file's. */
async function loadFile(loading: Loading, file: SourceFile, first: number): Promise<number> {
  const { plan, reporter, signal, limits, tempDir, partial } = loading;
  const { report } = reporter;
  const sent = report.files[first];
  sent.sha256 = file.sha256;
  async function* measured(): AsyncGenerator<Buffer> {
    const digest = file.sha256 ? undefined : new Digest();
    for await (const chunk of bytesOf(file, signal)) {
      digest?.add(chunk);
      report.processedBytes += chunk.length;
      yield chunk;
    }
    sent.sha256 ??= digest?.finish().sha256;
  }
  const options = { ...plan.options, parser: plan.layout.provider.parser, limits, tempDir, partial, signal };
  const parts = contentsOf(measured(), options, new Expected(plan.layout, plan.options));
  let index = first;
  let reading = sent;
  try {
    for await (const { member, content, sheets, messages } of parts) {
      if (member !== undefined) {
        reading = { ...newReading(member), archive: sent.name, sha256: sent.sha256 };
        if (index > first) reading.isLaterMember = true;
        report.files.splice(index, index === first ? 1 : 0, reading);
      }
      reading.sheets = sheets;
      await reporter.say(...messages);
      await loadTable(loading, content, index++, member === undefined && file === plan.files.at(-1));
      // The start of a zip file is the start of its first table.
      if (partial) break;
    }
  } catch (error) {
    if (error instanceof ImportFailure) locate(error.detail, reading);
    throw error;
  }
  return index;
}

async function loadTable(loading: Loading, content: Content, index: number, isLast: boolean): Promise<void> {
  const { plan, reporter, sink, signal } = loading;
  const { report } = reporter;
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
  for await (const batch of readFile(content, report.files[index], context)) {
    signal.throwIfAborted();
    batch.messages.unshift(...notices.splice(0));
    hasRecords ||= batch.grid !== undefined || batch.records.some(({ fate, notes }) => fate !== "skipped" || !notes);
    loading.observe?.(batch);
    if (batch.records.length > 0) await giveWayIfDue();
    await sink.write(batch, index);
    if (loading.stopsEarly) refuseTooMany(plan, report);
    // Bytes that are already at hand would keep the event loop from queries.
    await giveWayIfDue();
  }
  await Promise.all([sink.flush(), isLast && setImmediate().then(loading.onRead)]);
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
