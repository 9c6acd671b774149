import { ImportFailure } from "../messages/errors.js";
import { formatSize } from "../messages/size.js";

/** What this process keeps in one folder, against the limit `spoolSize`. A folder that is no spool has no limit. */
export class DiskRoom {
  private static readonly rooms = new Map<string, DiskRoom>();
  limit = Number.POSITIVE_INFINITY;
  used = 0;

  /** Uploads, exports and waiting records meet here, so that each needs to know only its folder. */
  static of(folder: string): DiskRoom {
    const room = DiskRoom.rooms.get(folder) ?? new DiskRoom();
    DiskRoom.rooms.set(folder, room);
    return room;
  }

  /** Counts bytes that are about to be written, or throws if they do not fit. Take them off `used` once they are gone. */
  take(bytes: number): void {
    if (this.used + bytes > this.limit) {
      const text = `The uploads and temporary files on the server would pass ${formatSize(this.limit)}, which is the limit spoolSize. Try again later, or raise it.`;
      throw new ImportFailure("LIMIT_EXCEEDED", text);
    }
    this.used += bytes;
  }
}
