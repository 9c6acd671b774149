import { readSync } from "node:fs";
import { free } from "../../concurrency/free.js";
import { TempFile } from "../../files/temp-file.js";

/** Entries in a page, and in a line, which is what one read of the file brings in. */
const PAGE = 8192;
const LINE = 32;
const CACHED_LINES = 256;

/**
 * A list of entries of a few 32-bit words each, which only grows. Its start stays in memory, and the rest goes to a
 * temporary file. `append` and `seek` give where an entry begins in `words`, which holds until the next such call.
 */
export class WordLog {
  length = 0;
  words = new Int32Array(0);
  /** Those that are in the file are missing. */
  private readonly pages: (Int32Array<ArrayBuffer> | undefined)[] = [];
  private readonly spare: Int32Array<ArrayBuffer>[] = [];
  /** The pages that stay, but for the first. The system lends one large block only as it fills, and takes all of it back. */
  private block = new Int32Array(0);
  private readonly keptPages: number;
  private nextToSpill: number;
  private file: TempFile | undefined;
  private lines = new Int32Array(0);
  private readonly lineNumbers = new Int32Array(CACHED_LINES).fill(-1);

  constructor(
    private readonly width: number,
    bytesInMemory: number,
    private readonly folder: string,
  ) {
    this.keptPages = Math.floor(bytesInMemory / (4 * width * PAGE));
    this.nextToSpill = this.keptPages;
  }

  /** The caller writes every word of the new entry. */
  append(): number {
    if (this.length % PAGE === 0) this.pages.push(this.newPage());
    return this.seek(this.length++);
  }

  seek(index: number): number {
    const page = this.pages[(index / PAGE) | 0];
    this.words = page ?? this.lines;
    return (page ? index % PAGE : this.readLine((index / LINE) | 0) * LINE + (index % LINE)) * this.width;
  }

  /** Moves the full pages that are over its share of memory to the file. Call it between batches. */
  async spill(): Promise<void> {
    for (; (this.nextToSpill + 1) * PAGE <= this.length; this.nextToSpill++) {
      const page = this.pages[this.nextToSpill] as Int32Array<ArrayBuffer>;
      if (!this.file) {
        this.file = await TempFile.open(this.folder);
        this.lines = new Int32Array(CACHED_LINES * LINE * this.width);
      }
      await this.file.append(new Uint8Array(page.buffer));
      this.pages[this.nextToSpill] = undefined;
      this.spare.push(page);
    }
  }

  async close(): Promise<void> {
    for (const page of [this.block, ...this.pages, ...this.spare]) if (page) free(page);
    await this.file?.close();
    this.file = undefined;
  }

  private newPage(): Int32Array<ArrayBuffer> {
    const [number, size] = [this.pages.length, PAGE * this.width];
    if (number === 0 || number >= this.keptPages) return this.spare.pop() ?? new Int32Array(size);
    if (number === 1) this.block = new Int32Array((this.keptPages - 1) * size);
    return this.block.subarray((number - 1) * size, number * size);
  }

  /** It blocks, since the file is nearly always in the system's cache, and an awaited read takes thirty times as long. */
  private readLine(line: number): number {
    const slot = line % CACHED_LINES;
    if (this.lineNumbers[slot] === line) return slot;
    const size = 4 * LINE * this.width;
    const position = (line - (this.keptPages * PAGE) / LINE) * size;
    if (!this.file || readSync(this.file.fd, this.lines, slot * size, size, position) < size)
      throw new Error("A temporary file is shorter than what was written to it.");
    this.lineNumbers[slot] = line;
    return slot;
  }
}
