import { type Grid, SLACK } from "../formats/csv/grid.js";
import { codeAt } from "../values/code-at.js";
import type { Value } from "../values/value.js";

/** Up to here, copying ASCII in a loop is quicker than a call into Node.js. */
const SHORT_TEXT = 24;

/** A buffer that grows, for the encoders of rows. They keep their own position, and call `reserve` before they write. */
export class ByteWriter {
  /** How many bytes are waiting to be taken. */
  length = 0;
  protected bytes = Buffer.alloc(0);
  protected view = new DataView(this.bytes.buffer);
  private readonly spare: ArrayBuffer[] = [];

  /** The buffer shares its memory with no other, so it can be handed to a thread. */
  take(): Buffer<ArrayBuffer> {
    const taken = this.bytes.subarray(0, this.length);
    this.use(Buffer.alloc(0));
    this.length = 0;
    return taken;
  }

  /** Takes back the memory of a buffer that is done with, which the collector would be slow to free. */
  reuse(memory: ArrayBuffer): void {
    this.spare.push(memory);
  }

  protected reserve(at: number, size: number): void {
    if (at + size <= this.bytes.length) return;
    const spare = this.spare.pop();
    const bytes =
      spare && spare.byteLength >= at + size
        ? Buffer.from(spare)
        : Buffer.allocUnsafeSlow(Math.max(this.bytes.length * 4, at + size, 1 << 16));
    this.bytes.copy(bytes, 0, 0, at);
    this.use(bytes);
  }

  private use(bytes: Buffer<ArrayBuffer>): void {
    this.bytes = bytes;
    this.view = new DataView(bytes.buffer);
  }

  /** Writes a string, or the grid's cell of that number, as UTF-8 with `room` bytes behind it. Gives its size. */
  protected utf8(at: number, value: Value, grid: Grid | undefined, room: number): number {
    return grid && typeof value === "number"
      ? this.cell(at, value, grid, room)
      : this.string(at, value as string, room);
  }

  /** Three words at a time, so most cells take one turn of the loop. What it copies past the end is written over. */
  private cell(at: number, cell: number, grid: Grid, room: number): number {
    const start = grid.starts[cell];
    const size = grid.ends[cell] - start;
    this.reserve(at, size + SLACK + room);
    const from = grid.view;
    const to = this.view;
    for (let index = 0; index < size; index += SLACK) {
      to.setInt32(at + index, from.getInt32(start + index, true), true);
      to.setInt32(at + index + 4, from.getInt32(start + index + 4, true), true);
      to.setInt32(at + index + 8, from.getInt32(start + index + 8, true), true);
    }
    return size;
  }

  private string(at: number, text: string, room: number): number {
    const { length } = text;
    this.reserve(at, length * 3 + room);
    const { bytes } = this;
    if (length > SHORT_TEXT) return bytes.write(text, at);
    for (let index = 0; index < length; index++) {
      const code = codeAt(text, index);
      if (code >= 0x80) return bytes.write(text, at);
      bytes[at + index] = code;
    }
    return length;
  }
}
