import { Repeating } from "../concurrency/repeating.js";
import type { RejectedRecord } from "../db/imports/details.js";
import { updateImport } from "../db/imports/records.js";
import { type Appender, messageAppender, rejectedAppender } from "../db/imports/staging.js";
import type { Store } from "../db/store.js";
import type { Message } from "../messages/message.js";
import type { Report } from "../reports/report.js";

const TICK_MS = 250;
/** An import that stands still looks this many ticks apart for whether it was cancelled. */
const IDLE_TICKS = 4;

/** Keeps a running import's report, messages and rejected records in the database, where any server can read them. */
export class SavedProgress {
  private readonly messages: Appender;
  private readonly rejected: Appender;
  private saving: Repeating | undefined;
  private saved = "";
  private ticks = 0;

  constructor(
    private readonly store: Store,
    private readonly importId: number,
    private readonly runId: number,
  ) {
    this.messages = messageAppender(store.engine, runId);
    this.rejected = rejectedAppender(store.engine, runId);
  }

  /** `onLost` is called if the import is no longer this run's: it was cancelled, or its lease ran out. */
  start(report: Report, onTick: () => void, onLost: () => void): void {
    const tick = async () => {
      onTick();
      await this.save(report, onLost);
    };
    // A failure here is one that the run's own writes will meet too.
    this.saving = new Repeating(TICK_MS, tick, () => {});
  }

  async keep(messages: readonly Message[], rejected: readonly RejectedRecord[]): Promise<void> {
    await this.messages.append(messages.flatMap((said) => [said.severity, said.code, JSON.stringify(said)]));
    await this.rejected.append(rejected.map((record) => JSON.stringify(record)));
  }

  /** Stops saving, and resolves once everything that was kept is written. */
  async finish(): Promise<void> {
    await this.saving?.stop();
    try {
      await this.messages.flush();
    } finally {
      await this.rejected.flush();
    }
  }

  private async save(report: Report, onLost: () => void): Promise<void> {
    const text = JSON.stringify(report);
    if (text === this.saved && ++this.ticks % IDLE_TICKS !== 0) return;
    await this.messages.flush();
    if (!(await updateImport(this.store.engine.write, this.importId, { run: this.runId }, { report: text }))) onLost();
    this.saved = text;
  }
}
