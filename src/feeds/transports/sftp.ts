import { posix } from "node:path";
import type { FileEntryWithStats, Stats } from "ssh2";
import type { SftpPlace } from "../../settings/inbox.js";
import { SftpSession } from "./sftp-session.js";
import { FileChanged, InboxError, type RemoteFile, type Transport, unreadable, type Visit } from "./transport.js";

/** Every server answers a read of this size. Many are under way at once, so that distance costs little. */
const READ_SIZE = 32 * 1024;
const READS_AT_ONCE = 64;

const STATUS = { end: 1, missing: 2, denied: 3 };

const statusOf = (error: unknown): unknown => (error instanceof Error && "code" in error ? error.code : undefined);

/** The mode is part of it, so that a file which could not be read is tried again once it can be. */
const versionOf = ({ size, mtime, mode }: Stats): string => [size, mtime, mode].join();

const timeOf = ({ mtime }: Stats): number | undefined => mtime * 1000 || undefined;

/** A folder on an SFTP server. */
export class Sftp implements Transport {
  private session: SftpSession | undefined;

  constructor(
    private readonly place: SftpPlace,
    private readonly visit: Visit,
  ) {}

  async *list(isWanted: (name: string) => boolean): AsyncGenerator<RemoteFile> {
    const session = await this.connect();
    try {
      const folder = await session.ask<Buffer>((sftp, done) => sftp.opendir(this.place.path, done));
      for (;;) {
        const page = await session
          .ask<FileEntryWithStats[]>((sftp, done) => sftp.readdir(folder, done))
          .catch(unless(STATUS.end));
        if (!page) break;
        for (const { filename: name, attrs } of page) {
          if (name.includes("/") || !isWanted(name)) continue;
          // A link does not say what it leads to, and some servers leave a file's kind out of a listing.
          const stats = attrs.isFile() || attrs.isDirectory() ? attrs : await this.stat(session, name);
          if (stats?.isFile()) yield { name, version: versionOf(stats), size: stats.size, modifiedAt: timeOf(stats) };
        }
      }
      await session.ask((sftp, done) => sftp.close(folder, done));
    } catch (error) {
      if (statusOf(error) === STATUS.missing)
        throw new InboxError(
          "The folder does not exist on the host. A path that starts with /~/ is in the user's home.",
        );
      throw statusOf(error) === STATUS.denied
        ? new InboxError("This user may not list the folder.")
        : this.explain(error);
    }
  }

  async *read({ name, modifiedAt, size }: RemoteFile): AsyncGenerator<Buffer> {
    const session = await this.connect();
    const confirm = async () => {
      const stats = await this.stat(session, name);
      if (!stats || stats.size !== size || timeOf(stats) !== modifiedAt) throw new FileChanged();
    };
    try {
      const file = await session.ask<Buffer>((sftp, done) => sftp.open(this.pathOf(name), "r", done));
      await confirm();
      yield* readWhole(session, file, size ?? 0);
      await confirm();
      await session.ask((sftp, done) => sftp.close(file, done));
    } catch (error) {
      // This frees the file and the reads that are under way. The next file gets a new connection.
      session.close();
      if (statusOf(error) === STATUS.denied) throw unreadable(name, "permission is denied");
      if (statusOf(error) !== STATUS.missing) throw this.explain(error);
      throw name.includes("\uFFFD") ? unreadable(name, "its name is not UTF-8") : new FileChanged();
    }
  }

  close(): void {
    this.session?.close();
  }

  /** A host may hang up while a long import runs, so this connects anew when it must. */
  private async connect(): Promise<SftpSession> {
    if (!this.session?.isOpen) this.session = await SftpSession.open(this.place, this.visit);
    return this.session;
  }

  private pathOf(name: string): string {
    return posix.join(this.place.path, name);
  }

  private stat(session: SftpSession, name: string): Promise<Stats | undefined> {
    return session
      .ask<Stats>((sftp, done) => sftp.stat(this.pathOf(name), done))
      .catch(unless(STATUS.missing, STATUS.denied));
  }

  private explain(error: unknown): unknown {
    if (error instanceof InboxError || error instanceof FileChanged || this.visit.signal.aborted) return error;
    const status = statusOf(error);
    return new InboxError(
      typeof status === "number" ? `The host answered with the SFTP error ${status}.` : "The connection broke.",
    );
  }
}

const unless =
  (...statuses: unknown[]) =>
  (error: unknown): undefined => {
    if (!statuses.includes(statusOf(error))) throw error;
  };

/** Reads until the server says that the file has ended, since some list a smaller size than they then send. */
async function* readWhole(session: SftpSession, file: Buffer, size: number): AsyncGenerator<Buffer> {
  const reads: Promise<Buffer>[] = [];
  for (let asked = 0, received = 0; ; ) {
    for (; reads.length === 0 || (asked < size && reads.length < READS_AT_ONCE); asked += READ_SIZE) {
      const read = readPart(session, file, asked);
      read.catch(() => {});
      reads.push(read);
    }
    const part = await (reads.shift() as Promise<Buffer>);
    received += part.length;
    const isLast = part.length < READ_SIZE;
    if (isLast && received < size) throw new FileChanged();
    yield part;
    if (isLast) return;
  }
}

/** It is short only at the file's end, though a server may answer any read with fewer bytes than were asked for. */
async function readPart(session: SftpSession, file: Buffer, position: number): Promise<Buffer> {
  const part = Buffer.allocUnsafe(READ_SIZE);
  let filled = 0;
  for (let count = -1; count !== 0 && filled < READ_SIZE; filled += count)
    count = await session.ask<number>((sftp, done) =>
      sftp.read(file, part, filled, READ_SIZE - filled, position + filled, done),
    );
  return part.subarray(0, filled);
}
