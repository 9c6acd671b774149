import type { FileHandle } from "node:fs/promises";
import { DiskRoom } from "./disk-room.js";
import { openTempFile } from "./temp-file.js";

const IN_MEMORY = 512 * 1024;

/** Holds chunks back until something is settled: the first few in memory, and the rest in a temporary file, which counts against `spoolSize`. */
export class Spill {
  private readonly held: Buffer[] = [];
  private heldBytes = 0;
  private fileBytes = 0;
  private file: FileHandle | undefined;

  constructor(
    private readonly folder: string,
    private readonly inMemory = IN_MEMORY,
  ) {}

  async add(chunk: Buffer): Promise<void> {
    if (this.heldBytes < this.inMemory) {
      this.held.push(chunk);
      this.heldBytes += chunk.length;
      return;
    }
    DiskRoom.of(this.folder).take(4 + chunk.length);
    this.fileBytes += 4 + chunk.length;
    this.file ??= await openTempFile(this.folder);
    const length = Buffer.alloc(4);
    length.writeUInt32LE(chunk.length);
    await this.file.appendFile(Buffer.concat([length, chunk]));
  }

  /** Gives back the chunks as they were added, and leaves the spill empty. */
  async *drain(): AsyncGenerator<Buffer> {
    yield* this.held;
    for (let position = 0; this.file; ) {
      const length = await this.file.read(Buffer.alloc(4), 0, 4, position);
      if (length.bytesRead === 0) break;
      const size = length.buffer.readUInt32LE();
      const { buffer, bytesRead } = await this.file.read(Buffer.allocUnsafe(size), 0, size, position + 4);
      if (bytesRead < size) throw new Error("A temporary file is shorter than what was written to it.");
      position += 4 + size;
      yield buffer;
    }
    await this.clear();
  }

  async clear(): Promise<void> {
    this.held.length = 0;
    this.heldBytes = 0;
    DiskRoom.of(this.folder).used -= this.fileBytes;
    this.fileBytes = 0;
    await this.file?.close();
    this.file = undefined;
  }
}
