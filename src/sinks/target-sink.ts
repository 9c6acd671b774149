import { setMaxListeners } from "node:events";
import { InFlight } from "../concurrency/in-flight.js";
import { untilAborted } from "../concurrency/until-aborted.js";
import { ImportFailure, textOf } from "../messages/errors.js";
import { counted, type Message, message } from "../messages/message.js";
import { type Batch, eachAccepted } from "../pipeline/batch.js";
import { type Draft, note } from "../pipeline/draft.js";
import type { ImportPlan } from "../pipeline/import-plan.js";
import { valuesOf } from "../pipeline/sample.js";
import type { Reporter } from "../reports/reporter.js";
import { TargetClosed, TargetError } from "../targets/errors.js";
import { modeObjection } from "../targets/modes.js";
import type { Target, TargetDocument } from "../targets/target.js";
import { TYPES, toJson, toText } from "../values/column-types.js";
import type { Carried } from "../values/value.js";
import type { Sink } from "./sink.js";

const BATCH_DOCUMENTS = 500;
const BATCH_BYTES = 1024 * 1024;
const IN_FLIGHT = 4;

interface Parcel {
  readonly documents: TargetDocument[];
  /** The record of each document. */
  readonly records: Draft[];
  bytes: number;
}

const emptyParcel = (): Parcel => ({ documents: [], records: [], bytes: 0 });

/** Sends rows to a target as documents, in bounded batches with a few in flight. */
export class TargetSink implements Sink {
  /** Documents that the target has confirmed. */
  written = 0;
  private hasSent = false;
  private isDeclared = false;
  private readonly sending = new InFlight(IN_FLIGHT);
  /** Ids that are on their way. The same id again must wait, or the target might apply the two out of order. */
  private readonly ids = new Set<string>();
  /** Batches are counted in file order, each once all of its documents are answered. */
  private readonly counting = new InFlight(IN_FLIGHT * 2);
  private lastCounted: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly target: Target,
    private readonly plan: ImportPlan,
    private readonly reporter: Reporter,
    private readonly signal: AbortSignal,
  ) {
    const objection = modeObjection(target.modes, plan.mode);
    if (objection) throw new ImportFailure("TARGET_FAILED", objection);
    // Each batch in flight listens, and so may its driver and its wait for a retry.
    setMaxListeners(IN_FLIGHT * 8, signal);
  }

  async write(batch: Batch, file: number): Promise<void> {
    const rows: [Draft, Carried[]][] = [];
    eachAccepted(batch, [this.plan.layout.types[0].dataset.columns.length], (record, own) => {
      for (const row of own) rows.push([record, row]);
    });
    if (rows.length > 0 && !this.isDeclared) await this.declare();
    const answers: Promise<void>[] = [];
    let parcel = emptyParcel();
    const send = async () => {
      const full = parcel;
      parcel = emptyParcel();
      if (full.documents.length === 0) return;
      await this.sending.start(() => {
        const answer = this.send(full);
        answers.push(answer);
        return answer;
      });
    };
    for (const [record, row] of rows) {
      const document = this.documentOf(row);
      const bytes = Buffer.byteLength(JSON.stringify(document.body));
      if (parcel.documents.length >= BATCH_DOCUMENTS || parcel.bytes + bytes > BATCH_BYTES) await send();
      if (document.id !== undefined) {
        if (this.ids.has(document.id)) await send().then(() => this.sending.finish());
        this.ids.add(document.id);
      }
      parcel.documents.push(document);
      parcel.records.push(record);
      parcel.bytes += bytes;
    }
    await send();
    await this.counting.start(() => {
      this.lastCounted = Promise.all([this.lastCounted, ...answers]).then(() => this.reporter.add(batch, file));
      return this.lastCounted;
    });
  }

  async flush(): Promise<void> {
    await this.sending.finish();
    await this.counting.finish();
  }

  async settle(): Promise<void> {
    await Promise.allSettled([this.sending.finish(), this.counting.finish()]);
  }

  /** An import's error, with what it leaves behind. */
  withWritten(error: Message): Message {
    const left = this.hasSent
      ? `At least ${counted(this.written, "document")} had been written, and a target cannot take an import back.`
      : "No document was written.";
    return { ...error, text: `${error.text} ${left}` };
  }

  private async declare(): Promise<void> {
    const { target, plan, signal } = this;
    this.isDeclared = true;
    const columns = plan.layout.schemaless ? [] : plan.layout.types[0].dataset.columns;
    const fields = columns.map(({ name, type }) => ({ name, encoding: TYPES[type].encoding }));
    const warnings = await untilAborted(signal, async () => target.declare?.(fields, plan.mode, signal)).catch(
      (error: unknown) => {
        throw this.failureOf(error);
      },
    );
    await this.reporter.say(...(warnings ?? []).map((text) => message("WARNING", "TARGET_MAPPING", text)));
  }

  private failureOf(error: unknown): unknown {
    return error instanceof TargetClosed || this.signal.aborted
      ? error
      : new ImportFailure("TARGET_FAILED", textOf(error));
  }

  private documentOf(row: Carried[]): TargetDocument {
    const { layout } = this.plan;
    const [{ dataset }] = layout.types;
    if (layout.schemaless) {
      const body = JSON.parse(String(row[0])) as Record<string, unknown>;
      const id = body._id ?? body._key;
      return { id: (typeof id === "string" && id !== "") || typeof id === "number" ? String(id) : undefined, body };
    }
    const key = dataset.key.map((position) => ({ type: dataset.columns[position].type, value: row[position] ?? "" }));
    const id =
      key.length === 1
        ? toText(key[0].type, key[0].value)
        : JSON.stringify(key.map(({ type, value }) => toJson(type, value)));
    return { id: key.length === 0 ? undefined : id, body: valuesOf(dataset, row) };
  }

  private async send({ documents, records }: Parcel): Promise<void> {
    this.hasSent = true;
    try {
      // A target of the caller's own may take no notice of the signal.
      const refusals = await untilAborted(this.signal, () => this.target.write(documents, this.plan.mode, this.signal));
      this.written += documents.length - refusals.length;
      for (const { index, reason } of refusals)
        note(records[index], "ERROR", "TARGET_REJECTED", `The target refused this record: ${reason}`);
    } catch (error) {
      if (error instanceof TargetError) this.written += error.written;
      throw this.failureOf(error);
    } finally {
      for (const { id } of documents) if (id !== undefined) this.ids.delete(id);
    }
  }
}
