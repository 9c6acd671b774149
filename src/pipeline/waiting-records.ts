import { Spill } from "../files/spill.js";
import { ImportFailure } from "../messages/errors.js";
import type { Conventions, Spelling } from "../values/conventions.js";
import { type Batch, emptyBatch } from "./batch.js";
import type { Converter } from "./converter.js";
import type { Draft } from "./draft.js";

/**
 * Converts records in file order. From a cell that reads two ways, records wait in a temporary file and are only
 * searched for evidence. So the result is the same wherever the evidence comes, and no row is ever taken back.
 */
export class WaitingRecords {
  private readonly waiting: Spill;

  constructor(
    private readonly converter: Converter,
    private readonly conventions: Conventions,
    tempDir: string,
  ) {
    this.waiting = new Spill(tempDir);
  }

  async *pass(records: Draft[]): AsyncGenerator<Batch> {
    const { converter, conventions } = this;
    const batch = emptyBatch();
    await converter.prepare(records);
    for (const record of records) converter.convert(record, batch);
    yield batch;
    if (converter.ambiguous.size === 0) return;
    await this.waiting.add(Buffer.from(JSON.stringify(records.slice(batch.records.length))));
    const lacksOrder = converter.ambiguous.has("AMBIGUOUS_DATE") && !conventions.dateOrder;
    const lacksMark = converter.ambiguous.has("AMBIGUOUS_NUMBER") && !conventions.decimalMark;
    if (!lacksOrder && !lacksMark) yield* this.replay();
  }

  /** No more evidence can come: what is still unsettled is assumed, or fails the import. */
  async *end(assumed: Spelling): AsyncGenerator<Batch> {
    this.conventions.assumed = assumed;
    yield* this.replay();
    const doubt = this.converter.doubt();
    if (doubt) throw ImportFailure.from(doubt);
  }

  close(): Promise<void> {
    return this.waiting.clear();
  }

  private async *replay(): AsyncGenerator<Batch> {
    const { converter } = this;
    converter.ambiguous.clear();
    for await (const chunk of this.waiting.drain()) {
      const batch = emptyBatch();
      const records = JSON.parse(chunk.toString()) as Draft[];
      await converter.prepare(records);
      for (const record of records) {
        if (converter.convert(record, batch)) continue;
        const [cell] = converter.ambiguous.values();
        throw ImportFailure.from(cell);
      }
      yield batch;
    }
  }
}
