import { tmpdir } from "node:os";
import type { ImportStatus } from "../generated/schema.js";
import { ImportFailure } from "../messages/errors.js";
import type { Message } from "../messages/message.js";
import { STATUSES } from "../messages/statuses.js";
import type { ImportPlan } from "../pipeline/import-plan.js";
import type { Layout, Transform } from "../pipeline/layout.js";
import { loadedStatus, NO_ROWS, newReport, type Report } from "../reports/report.js";
import { Reporter } from "../reports/reporter.js";
import { parseSettings } from "../settings/load.js";
import type { Limits } from "../settings/schema.js";
import { plainProvider } from "../settings/settings.js";
import { discardingSink } from "../sinks/discarding-sink.js";
import { TargetSink } from "../sinks/target-sink.js";
import { TargetClosed } from "../targets/errors.js";
import type { Target } from "../targets/target.js";
import type { Watch } from "./active-imports.js";
import type { Loading } from "./load-files.js";
import { type Destination, runImport } from "./run-import.js";
import { cancellable } from "./stop.js";

/** How a load that the database has no record of ended. */
export interface Outcome extends Report {
  status: ImportStatus;
  /** The messages that are kept: up to `limits.messagesPerCode` of each code. */
  messages: Message[];
  /** Documents that the target confirmed. */
  writtenCount: number;
  /** Set if the target's reader left before the end. */
  isCutShort?: boolean;
}

type Extras = Pick<Loading, "partial" | "past" | "onRecords"> &
  Partial<Pick<Loading, "tempDir">> &
  Partial<Pick<Reporter, "sampling">> &
  Watch & { target?: Target };

/** Reads files into a target, or into nothing. Keys are not checked, since that takes a database. */
export async function loadWithoutDatabase(
  plan: ImportPlan,
  limits: Limits,
  { target, signal, onProgress, ...extras }: Extras,
): Promise<Outcome> {
  const report = newReport(plan.layout, plan.files);
  const messages: Message[] = [];
  const reporter = new Reporter(report, limits.messagesPerCode, async (kept) => {
    for (const said of kept) messages.push(said);
  });
  reporter.sampling = extras.sampling;
  const { controller, release } = cancellable(signal);
  const sent = target && new TargetSink(target, plan, reporter, controller.signal);
  const destination: Destination = {
    open: async () => sent ?? discardingSink(reporter),
    tick: async () => onProgress?.(report),
    explain(error) {
      if (error instanceof ImportFailure) return error.detail;
      throw error;
    },
  };
  const outcome = (status: ImportStatus): Outcome => ({
    ...report,
    ...(STATUSES[status].stage === "dropped" && { rowCount: 0, ...NO_ROWS }),
    status,
    messages,
    writtenCount: sent?.written ?? 0,
  });
  try {
    const { partial, past, onRecords, tempDir = tmpdir() } = extras;
    const loading = { partial, past, onRecords, plan, reporter, limits, tempDir, signal: controller.signal };
    return outcome(await runImport(destination, loading));
  } catch (error) {
    if (!(error instanceof TargetClosed)) throw error;
    return { ...outcome(loadedStatus(report)), isCutShort: true };
  } finally {
    release();
  }
}

/** The layout and limits for when there are no settings: the header gives each document's keys, and values are strings. */
export function schemaless(transform?: Transform): { layout: Layout; limits: Limits } {
  const { datasets, limits } = parseSettings("datasets: { documents: { columns: [{ name: document, type: json }] } }");
  const [dataset] = datasets;
  return {
    layout: { provider: plainProvider(dataset), types: [{ dataset, values: new Map() }], transform, schemaless: true },
    limits,
  };
}
