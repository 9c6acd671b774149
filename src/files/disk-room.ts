import { ImportFailure } from "../messages/errors.js";
import type { Message } from "../messages/message.js";
import { formatSize } from "../messages/size.js";

const CAUSE = "which is the limit spoolSize";

/** Whether an import failed for lack of room, which may pass. Every limit has the same code, so the text must tell. */
export const isSpoolFull = ({ code, text }: Message): boolean => code === "LIMIT_EXCEEDED" && text.includes(CAUSE);

/** What this process keeps in one folder, against the limit `spoolSize`. A folder that is no spool has no limit. */
export class DiskRoom {
  private static readonly rooms = new Map<string, DiskRoom>();
  limit = Number.POSITIVE_INFINITY;
  used = 0;

  /** All who write to a folder share its room, so each needs to know only the folder. */
  static of(folder: string): DiskRoom {
    const room = DiskRoom.rooms.get(folder) ?? new DiskRoom();
    DiskRoom.rooms.set(folder, room);
    return room;
  }

  /** Counts bytes that are about to be written, or throws if they do not fit. */
  take(bytes: number): void {
    if (this.used + bytes > this.limit) {
      const text = `The uploads and temporary files on the server would pass ${formatSize(this.limit)}, ${CAUSE}. Try again later, or raise it.`;
      throw new ImportFailure("LIMIT_EXCEEDED", text);
    }
    this.used += bytes;
  }

  free(bytes: number): void {
    this.used -= bytes;
  }
}
