import { TempFile } from "./temp-file.js";

const IN_MEMORY = 512 * 1024;
/** In the file, each chunk follows its length, which takes this many bytes. */
const LENGTH = 4;

/** Holds chunks back until something is settled: the first few in memory, and the rest in a temporary file. */
export class Spill {
  private readonly held: Buffer[] = [];
  private heldBytes = 0;
  private file: TempFile | undefined;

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
    this.file ??= await TempFile.open(this.folder);
    const length = Buffer.alloc(LENGTH);
    length.writeUInt32LE(chunk.length);
    await this.file.append(Buffer.concat([length, chunk]));
  }

  /** Gives back the chunks as they were added, and leaves the spill empty. */
  async *drain(): AsyncGenerator<Buffer> {
    yield* this.held;
    const { file } = this;
    for (let position = 0; file && position < file.size; ) {
      const size = (await file.read(position, LENGTH)).readUInt32LE();
      yield await file.read(position + LENGTH, size);
      position += LENGTH + size;
    }
    await this.clear();
  }

  async clear(): Promise<void> {
    this.held.length = 0;
    this.heldBytes = 0;
    await this.file?.close();
    this.file = undefined;
  }
}
