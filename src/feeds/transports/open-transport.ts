import type { Inbox } from "../../settings/inbox.js";
import type { Transport, Visit } from "./transport.js";

/** Each transport, with its library, is loaded only when an inbox needs it. */
export async function openTransport({ place }: Inbox, visit: Visit): Promise<Transport> {
  switch (place.kind) {
    case "folder":
      return new (await import("./folder.js")).Folder(place, visit);
    case "sftp":
      return new (await import("./sftp.js")).Sftp(place, visit);
    case "s3":
      return new (await import("./s3.js")).Bucket(place, visit);
    case "https":
      return new (await import("./web.js")).WebFile(place, visit);
  }
}
