import { giveWay } from "../../concurrency/give-way.js";
import { CHUNK_SIZE } from "../../files/streams.js";
import { ImportFailure } from "../../messages/errors.js";
import type { CsvRecord } from "../record.js";
import { Framer, type Framing } from "./framer.js";

/** Batches are small here, since the code may be cold. */
const BATCH_RECORDS = 100;

/** The first `size` records in the start of a text. Unless that `isWhole`, the record that it ends in is left out. */
export async function readSample(head: string, isWhole: boolean, framing: Framing, size: number): Promise<CsvRecord[]> {
  const framer = new Framer({ ...framing, batchSize: BATCH_RECORDS });
  const records: CsvRecord[] = [];
  const read = async (next: () => CsvRecord[]) => {
    while (records.length <= size) {
      if (head.length > CHUNK_SIZE || framer.hasMore) await giveWay();
      records.push(...(await framer.finished(next())));
      if (!framer.hasMore) return;
    }
  };
  for (let at = 0; at < head.length && records.length <= size; at += CHUNK_SIZE) {
    const parts = [head.slice(at, at + CHUNK_SIZE)];
    await read(() => framer.push(parts.pop() ?? ""));
  }
  await read(() => framer.flush());
  try {
    await read(() => framer.end());
  } catch (error) {
    // A quoted cell that is cut off falls apart at its delimiters, perhaps into more cells than a record may have.
    if (isWhole || records.length === 0 || !(error instanceof ImportFailure)) throw error;
    return records.slice(0, size);
  }
  return (isWhole || records.length === 1 ? records : records.slice(0, -1)).slice(0, size);
}
