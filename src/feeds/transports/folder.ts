import { constants, type Stats } from "node:fs";
import { open, readdir, realpath, stat } from "node:fs/promises";
import { sep } from "node:path";
import { codeOf } from "../../messages/errors.js";
import type { FolderPlace } from "../../settings/inbox.js";
import {
  answerTo,
  FileChanged,
  InboxError,
  type RemoteFile,
  type Transport,
  unreadable,
  type Visit,
} from "./transport.js";

const READ_SIZE = 256 * 1024;
/** Paths stay bytes, since a name need not be UTF-8. */
const AS_BYTES = { encoding: "buffer" } as const;

const CAUSES: Record<string, string> = {
  ENOENT: "The folder does not exist",
  ENOTDIR: "It is a file, and `from` must name a folder",
  EACCES: "This user may not read the folder",
};

const isMissing = (error: unknown): boolean => codeOf(error) === "ENOENT" || codeOf(error) === "ELOOP";

function explain(error: unknown): unknown {
  const code = codeOf(error);
  return code ? new InboxError(`${CAUSES[code] ?? "The folder cannot be read"} (${code}).`) : error;
}

/** A writer can put the time of modification back, but not the time of change. */
const versionOf = ({ size, mtimeMs, ctimeMs }: Stats): string => [size, mtimeMs, ctimeMs].join();

/** A folder of this machine, or one that is mounted on it. */
export class Folder implements Transport {
  private readonly paths = new Map<string, Buffer>();

  constructor(
    private readonly place: FolderPlace,
    private readonly visit: Visit,
  ) {}

  async *list(isWanted: (name: string) => boolean): AsyncGenerator<RemoteFile> {
    const { visit } = this;
    try {
      const real = await answerTo(visit, () => realpath(this.place.path, AS_BYTES));
      const folder = Buffer.concat([real, Buffer.from(sep)]);
      for (const entry of await answerTo(visit, () => readdir(real, AS_BYTES))) {
        const name = entry.toString();
        const file = isWanted(name) && (await answerTo(visit, () => this.describe(name, folder, entry)));
        if (file) yield file;
      }
    } catch (error) {
      throw explain(error);
    }
  }

  async *read({ name, version }: RemoteFile): AsyncGenerator<Buffer> {
    const { visit } = this;
    // What was listed as a file may be a link or a pipe by now.
    const flags = constants.O_RDONLY | constants.O_NOFOLLOW | constants.O_NONBLOCK;
    const file = await answerTo(visit, () => open(this.paths.get(name) ?? "", flags)).catch((error: unknown) => {
      if (isMissing(error)) throw new FileChanged();
      throw codeOf(error) === "EACCES" ? unreadable(name, "permission is denied") : explain(error);
    });
    const confirm = async () => {
      if (versionOf(await answerTo(visit, () => file.stat())) !== version) throw new FileChanged();
    };
    try {
      await confirm();
      for (;;) {
        const { buffer, bytesRead } = await answerTo(visit, () => file.read(Buffer.allocUnsafe(READ_SIZE)));
        if (bytesRead === 0) break;
        yield buffer.subarray(0, bytesRead);
      }
      await confirm();
    } catch (error) {
      throw explain(error);
    } finally {
      // Not awaited: a mount that hangs would hold this up.
      file.close().catch(() => {});
    }
  }

  close(): void {}

  private async describe(name: string, folder: Buffer, entry: Buffer): Promise<RemoteFile | undefined> {
    try {
      const path = await realpath(Buffer.concat([folder, entry]), AS_BYTES);
      // Whoever may drop a link here must not get to read the rest of the machine.
      if (!path.subarray(0, folder.length).equals(folder)) return undefined;
      const stats = await stat(path);
      if (!stats.isFile()) return undefined;
      this.paths.set(name, path);
      return { name, version: versionOf(stats), size: stats.size, modifiedAt: stats.mtimeMs };
    } catch (error) {
      if (isMissing(error)) return undefined;
      throw error;
    }
  }
}
