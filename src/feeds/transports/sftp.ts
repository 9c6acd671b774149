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
          const stats = attrs.isSymbolicLink() ? await this.stat(session, name) : attrs;
          if (stats?.isFile())
            yield { name, version: versionOf(stats), size: stats.size, modifiedAt: stats.mtime * 1000 };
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

  async *read({ name, version, size = 0 }: RemoteFile): AsyncGenerator<Buffer> {
    const session = await this.connect();
    const confirm = async () => {
      const stats = await this.stat(session, name);
      if (!stats || versionOf(stats) !== version) throw new FileChanged();
    };
    try {
      const file = await session.ask<Buffer>((sftp, done) => sftp.open(this.pathOf(name), "r", done));
      await confirm();
      const reads: Promise<Buffer>[] = [];
      for (let at = 0; at < size || reads.length > 0; ) {
        for (; at < size && reads.length < READS_AT_ONCE; at += READ_SIZE) {
          const read = readPart(session, file, at, Math.min(READ_SIZE, size - at));
          read.catch(() => {});
          reads.push(read);
        }
        yield await (reads.shift() as Promise<Buffer>);
      }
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

/** A server may answer with fewer bytes than were asked for. With none, the file has become shorter. */
async function readPart(session: SftpSession, file: Buffer, position: number, length: number): Promise<Buffer> {
  const part = Buffer.allocUnsafe(length);
  for (let filled = 0; filled < length; ) {
    const count = await session.ask<number>((sftp, done) =>
      sftp.read(file, part, filled, length - filled, position + filled, done),
    );
    if (!count) throw new FileChanged();
    filled += count;
  }
  return part;
}
