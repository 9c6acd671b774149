import { randomUUID } from "node:crypto";
import { type FileHandle, mkdir, open, rm } from "node:fs/promises";
import { join } from "node:path";
import { DiskRoom } from "./disk-room.js";
import { CHUNK_SIZE } from "./streams.js";

/** A file that has no name, so that it is gone once closed, even after `kill -9`. It counts against `spoolSize`. */
export class TempFile {
  size = 0;
  private isClosed = false;

  private constructor(
    private readonly handle: FileHandle,
    private readonly room: DiskRoom,
  ) {}

  static async open(folder: string): Promise<TempFile> {
    await mkdir(folder, { recursive: true });
    const path = join(folder, `temp-${randomUUID()}`);
    const handle = await open(path, "wx+", 0o600);
    await rm(path, { force: true });
    return new TempFile(handle, DiskRoom.of(folder));
  }

  /** For reading only. */
  get fd(): number {
    return this.handle.fd;
  }

  async append(bytes: Uint8Array): Promise<void> {
    if (this.isClosed) throw new Error("A temporary file was written to after it was closed.");
    this.room.take(bytes.length);
    this.size += bytes.length;
    await this.handle.appendFile(bytes);
  }

  /** Exactly these bytes, which must have been appended. */
  async read(position: number, size: number): Promise<Buffer> {
    const { buffer, bytesRead } = await this.handle.read(Buffer.allocUnsafe(size), 0, size, position);
    if (bytesRead < size) throw new Error("A temporary file is shorter than what was written to it.");
    return buffer;
  }

  /** Its bytes from `start` up to `end`, or up to its own end if that comes first. */
  async *chunks(start = 0, end = this.size): AsyncGenerator<Buffer> {
    const last = Math.min(end, this.size);
    // Each chunk is read while the one before it is used.
    const readFrom = (at: number) => (at < last ? this.read(at, Math.min(CHUNK_SIZE, last - at)) : undefined);
    for (let at = start, ahead = readFrom(at); ahead; ) {
      const chunk = await ahead;
      at += CHUNK_SIZE;
      ahead = readFrom(at);
      ahead?.catch(() => {});
      yield chunk;
    }
  }

  async close(): Promise<void> {
    if (!this.isClosed) this.room.free(this.size);
    this.isClosed = true;
    await this.handle.close();
  }
}
