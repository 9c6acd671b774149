import { existsSync } from "node:fs";
import { mkdir, open, readdir, rm, stat } from "node:fs/promises";
import { basename, join } from "node:path";
import type { Limits } from "../settings/schema.js";
import { DiskRoom } from "./disk-room.js";
import { bytesOf, Digest, type SourceFile } from "./source-file.js";
import { bounded } from "./streams.js";
import { TempFile } from "./temp-file.js";
import { WriteBehind } from "./write-behind.js";

export interface HeldFile extends SourceFile {
  release(): Promise<void>;
}

export interface KeptFile {
  readonly name: string;
  readonly size: number;
  readonly sha256: string;
}

export interface Receiving {
  readonly signal: AbortSignal;
  /** Told how many bytes of the file have come so far. */
  readonly onBytes?: (count: number) => void;
}

export const jobFileName = (importId: number, index: number): string =>
  index === 0 ? `job-${importId}` : `job-${importId}-${index}`;

/** Uploads that wait on this server's disk. */
export class Spool {
  /** The size of each job's file, by its path. */
  private readonly sizes = new Map<string, number>();
  private readonly room: DiskRoom;

  constructor(
    readonly folder: string,
    private limits: Limits,
  ) {
    this.room = DiskRoom.of(folder);
    this.limitTo(limits);
  }

  limitTo(limits: Limits): void {
    this.limits = limits;
    this.room.limit = limits.spoolSize;
  }

  pathOf(importId: number, index = 0): string {
    return join(this.folder, jobFileName(importId, index));
  }

  /** Stores a job's files, so that they survive a power cut. */
  async keep(importId: number, sources: readonly SourceFile[], receiving: Receiving): Promise<KeptFile[]> {
    await mkdir(this.folder, { recursive: true });
    const kept: KeptFile[] = [];
    for (const [index, source] of sources.entries()) {
      const path = this.pathOf(importId, index);
      const file = await open(path, "w", 0o600);
      const write = (chunk: Buffer) => {
        this.room.take(chunk.length);
        this.sizes.set(path, (this.sizes.get(path) ?? 0) + chunk.length);
        return file.appendFile(chunk);
      };
      try {
        kept.push({ name: source.name, ...(await this.receive(source, receiving, write)) });
        await file.sync();
      } finally {
        await file.close();
      }
    }
    if (process.platform !== "win32")
      await open(this.folder).then((folder) => folder.sync().finally(() => folder.close()));
    return kept;
  }

  /** Receives a file whole for as long as this process needs it. One that is on disk already is only hashed. */
  async hold(source: SourceFile, receiving: Receiving): Promise<HeldFile> {
    if (source.isOnDisk) {
      const known = source.sha256 === undefined ? await this.receive(source, receiving) : {};
      return { ...source, ...known, release: async () => {} };
    }
    const file = await TempFile.open(this.folder);
    const release = () => file.close();
    try {
      const received = await this.receive(source, receiving, (chunk) => file.append(chunk));
      return { name: source.name, ...received, isOnDisk: true, open: () => file.chunks(), release };
    } catch (error) {
      await release();
      throw error;
    }
  }

  async remove(importId: number): Promise<void> {
    for (let index = 0; index === 0 || existsSync(this.pathOf(importId, index)); index++)
      await this.removeFile(this.pathOf(importId, index));
  }

  /** Deletes the files of jobs that have ended, and counts those that an earlier process left waiting. */
  async sweep(unfinishedIds: () => Promise<ReadonlySet<number>>): Promise<void> {
    const names = await readdir(this.folder).catch(() => []);
    const paths = new Set(this.sizes.keys());
    for (const name of names) {
      if (name.startsWith("temp-")) await rm(join(this.folder, name), { force: true });
      else if (/^job-\d+(-\d+)?$/.test(name)) paths.add(join(this.folder, name));
    }
    if (paths.size === 0) return;
    // Asked after the listing, since a job is in the database before it has a file.
    const unfinished = await unfinishedIds();
    for (const path of paths) {
      if (!unfinished.has(Number(basename(path).split("-")[1]))) await this.removeFile(path);
      else if (!this.sizes.has(path)) this.resize(path, (await stat(path).catch(() => undefined))?.size);
    }
  }

  private async removeFile(path: string): Promise<void> {
    await rm(path, { force: true });
    this.resize(path, undefined);
  }

  private async receive(source: SourceFile, { signal, onBytes }: Receiving, write?: (chunk: Buffer) => Promise<void>) {
    const digest = new Digest();
    const writer = write && new WriteBehind(write);
    try {
      for await (const chunk of bounded(bytesOf(source, signal), this.limits.fileSize)) {
        digest.add(chunk);
        onBytes?.(digest.size);
        await writer?.add(chunk);
      }
      await writer?.end();
    } finally {
      await writer?.settled();
    }
    return digest.finish();
  }

  private resize(path: string, size: number | undefined): void {
    this.room.used += (size ?? 0) - (this.sizes.get(path) ?? 0);
    if (size === undefined) this.sizes.delete(path);
    else this.sizes.set(path, size);
  }
}
