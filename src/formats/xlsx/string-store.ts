import { readSync } from "node:fs";
import { TempFile } from "../../files/temp-file.js";

/** Only the place of each block is kept. Within one, each string follows its length in bytes. */
const BLOCK = 16;
const LENGTH = 4;
/** How much is kept of the blocks that came back from the file, and what one costs beyond its bytes. */
const CACHED = 1024 * 1024;
const OVERHEAD = 128;

/** A list of any number of strings in bounded memory. They are UTF-8, off the heap, and past `room` bytes in a file. */
export class StringStore {
  /** The system gives it memory only as it fills. */
  private readonly memory: Buffer;
  private blocksInMemory = 0;
  private file: TempFile | undefined;
  /** Where each block starts, and then where the last ends. The file goes on from where the memory ends. */
  private readonly starts = [0];
  private block: string[] = [];
  private count = 0;
  private readonly unwritten: Buffer[] = [];
  private readonly cache = new Map<number, Buffer>();
  private cacheSize = 0;

  constructor(
    room: number,
    private readonly tempDir: string,
  ) {
    this.memory = Buffer.allocUnsafeSlow(room);
  }

  add(text: string): void {
    this.count++;
    if (this.block.push(text) === BLOCK) this.endBlock();
  }

  /** Writes out what did not fit. Call it now and then while adding, and after the last string. */
  async flush(): Promise<void> {
    if (this.unwritten.length === 0) return;
    this.file ??= await TempFile.open(this.tempDir);
    await this.file.append(Buffer.concat(this.unwritten.splice(0)));
  }

  get(index: number): string | undefined {
    if (!(Number.isInteger(index) && index >= 0 && index < this.count)) return undefined;
    const number = Math.floor(index / BLOCK);
    if (number === this.starts.length - 1) return this.block[index % BLOCK];
    const isNear = number < this.blocksInMemory;
    const bytes = isNear ? this.memory : (this.cache.get(number) ?? this.fetch(number));
    let at = isNear ? this.starts[number] : 0;
    for (let skip = index % BLOCK; skip > 0; skip--) at += LENGTH + bytes.readUInt32LE(at);
    return bytes.toString("utf8", at + LENGTH, at + LENGTH + bytes.readUInt32LE(at));
  }

  async close(): Promise<void> {
    await this.file?.close();
  }

  private endBlock(): void {
    const { block, starts } = this;
    const start = starts[starts.length - 1];
    const most = block.reduce((sum, text) => sum + LENGTH + text.length * 3, 0);
    const fits = this.blocksInMemory === starts.length - 1 && start + most <= this.memory.length;
    const bytes = fits ? this.memory.subarray(start) : Buffer.allocUnsafe(most);
    let size = 0;
    for (const text of block) {
      const length = bytes.write(text, size + LENGTH);
      size = bytes.writeUInt32LE(length, size) + length;
    }
    if (fits) this.blocksInMemory++;
    else this.unwritten.push(bytes.subarray(0, size));
    starts.push(start + size);
    this.block = [];
  }

  /** The read is not awaited: it is small, the file was just written, and a promise for each cell would cost more. */
  private fetch(number: number): Buffer {
    const { file, starts } = this;
    if (!file) throw new Error("A string was asked for before it was flushed.");
    const bytes = Buffer.allocUnsafe(starts[number + 1] - starts[number]);
    readSync(file.fd, bytes, 0, bytes.length, starts[number] - starts[this.blocksInMemory]);
    if (this.cacheSize > CACHED) {
      this.cache.clear();
      this.cacheSize = 0;
    }
    this.cache.set(number, bytes);
    this.cacheSize += bytes.length + OVERHEAD;
    return bytes;
  }
}
