import { InFlight } from "../concurrency/in-flight.js";
import type { Grid } from "../formats/csv/grid.js";
import type { Integer, Value } from "../values/value.js";
import type { ByteWriter } from "./byte-writer.js";
import type { BulkWriter } from "./engine.js";
import { plus } from "./ids.js";

export interface RowEncoder extends ByteWriter {
  readonly width: number;
  /** Encodes rows from the value at `from` until it holds `limit` bytes, and gives where it stopped. */
  add(values: readonly Value[], from: number, limit: number, grid: Grid | undefined, firstId: Integer): number;
}

/** The first batch is small, so that the database starts early. */
const FIRST_BYTES = 880 * 1024;

export interface Batching {
  readonly bytes: number;
  /** How many batches may be under way. */
  readonly ahead: number;
}

/** Encodes rows as they come, and sends them in batches. `send` gives each batch's memory back. */
export function batchingWriter(
  encoder: RowEncoder,
  { bytes: batchBytes, ahead }: Batching,
  send: (bytes: Buffer<ArrayBuffer>, firstId: Integer) => Promise<ArrayBuffer>,
): BulkWriter {
  const inFlight = new InFlight(ahead);
  let batchId: Integer = 0;
  let limit = Math.min(FIRST_BYTES, batchBytes);
  const sendBatch = (): Promise<void> => {
    const [bytes, firstId] = [encoder.take(), batchId];
    limit = batchBytes;
    return inFlight.start(async () => encoder.reuse(await send(bytes, firstId)));
  };
  return {
    async write(firstId, values, grid) {
      for (let at = 0; at < values.length; ) {
        const id = plus(firstId, at / encoder.width);
        if (encoder.length === 0) batchId = id;
        at = encoder.add(values, at, limit, grid, id);
        if (encoder.length >= limit) await sendBatch();
      }
    },
    async flush() {
      try {
        if (encoder.length > 0) await sendBatch();
      } finally {
        await inFlight.finish();
      }
    },
  };
}
