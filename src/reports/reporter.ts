import type { RejectedRecord } from "../db/imports/details.js";
import { counted, type Message, message } from "../messages/message.js";
import type { Batch } from "../pipeline/batch.js";
import { type SampleRow, sentCells } from "../pipeline/draft.js";
import type { MessageGroup, Report } from "./report.js";
import { asText, locate } from "./sheet-places.js";

/** Takes the messages that are kept, and every rejected record. */
export type KeepDetails = (messages: Message[], rejected: RejectedRecord[]) => Promise<void>;

/** Records whose fates are known. Each of a grid's gave a row. */
export type Counted = Pick<Batch, "records" | "messages"> & { readonly grid?: { readonly length: number } };

const SAMPLE_ROWS = 20;
/** In characters. The sample is part of the report, which is saved and read whole. */
const SAMPLE_SIZE = 1024 * 1024;
const FATE_COUNTS = { rejected: "rejectedCount", skipped: "skippedCount", unmatched: "unmatchedCount" } as const;

/** Counts records once their fate is known. Counts are exact, while only so many messages of a code are kept. */
export class Reporter {
  /** Which records go into the sample. None by default. */
  sampling: "accepted" | "rejected too" | undefined;
  private readonly groups = new Map<string, MessageGroup>();
  private readonly kept = new Map<string, number>();
  private sampleSize = 0;

  constructor(
    readonly report: Report,
    private readonly messagesPerCode: number,
    private readonly keep: KeepDetails,
  ) {}

  get wantsSample(): boolean {
    return this.sampling !== undefined && this.report.sample.length < SAMPLE_ROWS && this.sampleSize <= SAMPLE_SIZE;
  }

  async add({ records, messages, grid }: Counted, file?: number): Promise<void> {
    const { report } = this;
    const kept: Message[] = [];
    const rejected: RejectedRecord[] = [];
    for (const said of messages) this.count(said, file, kept);
    report.recordCount += records.length + (grid?.length ?? 0);
    report.rowCount += grid?.length ?? 0;
    for (const { fate, notes, line, cells, notSent, kinds, shown } of records) {
      if (shown && this.wantsSample && (!fate || (fate === "rejected" && this.sampling === "rejected too")))
        this.addToSample(shown, cells);
      if (fate) report[FATE_COUNTS[fate]]++;
      else report.rowCount++;
      if (!notes) continue;
      for (const said of notes) this.count(said, file, kept);
      if (!fate && notes.some(({ severity }) => severity === "WARNING")) report.warnedCount++;
      if (fate !== "rejected") continue;
      const sent = { cells: sentCells({ cells, notSent }), kinds };
      rejected.push([file ?? 0, line, reasonOf(notes), asText(sent, report.files[file ?? 0])]);
    }
    if (kept.length + rejected.length > 0) await this.keep(kept, rejected);
  }

  say(...messages: Message[]): Promise<void> {
    return this.add({ records: [], messages });
  }

  private addToSample(rows: readonly SampleRow[], cells: readonly string[]): void {
    const { sample } = this.report;
    for (const cell of cells) this.sampleSize += cell.length;
    if (sample.length === 0 || this.sampleSize <= SAMPLE_SIZE) sample.push(...rows);
  }

  private count(said: Message, file: number | undefined, kept: Message[]): void {
    const { severity, code, dataset, column } = said;
    if (file !== undefined) locate(said, this.report.files[file]);
    const kind = `${severity} ${code}`;
    const key = `${kind} ${dataset} ${column}`;
    const group = this.groups.get(key);
    if (group) group.count++;
    else {
      const first = { severity, code, dataset, column, count: 1, example: said };
      this.groups.set(key, first);
      this.report.summary.push(first);
    }
    const before = this.kept.get(kind) ?? 0;
    this.kept.set(kind, before + 1);
    if (before < this.messagesPerCode) kept.push(said);
    else if (before === this.messagesPerCode) {
      const text = `Only the first ${counted(before, "message")} of ${code} are kept. The summary counts them all, and every rejected record can be downloaded.`;
      kept.push(message("INFO", "MESSAGES_CAPPED", text));
    }
  }
}

function reasonOf(notes: readonly Message[]): string {
  const errors = notes.filter(({ severity }) => severity === "ERROR").slice(0, 5);
  return errors.map(({ text }) => text.replace(/^Line \d+[,:] /, "")).join(" ");
}
