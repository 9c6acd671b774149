import { giveWay } from "../concurrency/give-way.js";
import type { RejectedRecord } from "../db/imports/details.js";
import { type Appender, messageAppender, rejectedAppender } from "../db/imports/staging.js";
import { updateImport } from "../db/imports/update.js";
import type { Store } from "../db/store.js";
import type { Message } from "../messages/message.js";
import type { Report } from "../reports/report.js";

/** While an import stands still, only every so many ticks ask the database whether it was cancelled. */
const IDLE_TICKS = 4;
/** Control characters grow sixfold as JSON, so a long record is a step of its own. */
const LONG_RECORD = 500_000;

/** Keeps a running import's report, messages and rejected records in the database, where any server can read them. */
export class SavedProgress {
  private readonly messages: Appender;
  private readonly rejected: Appender;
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

  async keep(messages: readonly Message[], rejected: readonly RejectedRecord[]): Promise<void> {
    await this.messages.append(messages.flatMap((said) => [said.severity, said.code, JSON.stringify(said)]));
    const texts: string[] = [];
    for (const record of rejected) {
      const text = JSON.stringify(record);
      texts.push(text);
      if (text.length > LONG_RECORD) await giveWay();
    }
    await this.rejected.append(texts);
  }

  /** Resolves once everything that was kept is written. */
  async flush(): Promise<void> {
    try {
      await this.messages.flush();
    } finally {
      await this.rejected.flush();
    }
  }

  /** Resolves to false if the import is no longer this run's: it was cancelled, or its lease ran out. */
  async save(report: Report): Promise<boolean> {
    const text = JSON.stringify(report);
    if (text === this.saved && ++this.ticks % IDLE_TICKS !== 0) return true;
    await this.messages.flush();
    const progress = { report: text, moved_at: text === this.saved ? undefined : Date.now() };
    const isOurs = await updateImport(this.store.engine.write, this.importId, { run: this.runId }, progress);
    this.saved = text;
    return isOurs;
  }
}
