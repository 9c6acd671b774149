import { readClock } from "../db/clock.js";
import type { Engine } from "../db/engine.js";
import { findFiles, forgetMissing, type KnownFile, noteSeen } from "../db/feeds/files.js";
import type { Inbox } from "../settings/inbox.js";
import { InboxError, type RemoteFile, type Transport } from "./transports/transport.js";

/** The names under which programs write a file before they rename it, and Excel's lock files. */
const TEMPORARY = /^\.|^~\$|~$|\.(part|filepart|partial|tmp|temp|crdownload)$/i;

/** A listing is sorted in memory. */
const MOST_FILES = 200_000;

/** A listed file that is new, or has changed since it was taken. */
export interface Candidate extends RemoteFile {
  readonly known: Pick<KnownFile, "provider_id" | "name" | "import_id" | "taken_content" | "taken_version" | "retries">;
  /** For how long it has been seen as it is. */
  readonly stoodMs: number;
  /** Whether it has changed since the last look, which had not taken it either. */
  readonly isChanging: boolean;
}

/** The files that the settings ask for, oldest first. */
export async function listInbox(transport: Transport, { files: patterns }: Inbox): Promise<RemoteFile[]> {
  const isWanted = (name: string) =>
    !TEMPORARY.test(name) &&
    !name.includes("\0") &&
    (patterns.length === 0 || patterns.some((pattern) => pattern.test(name.normalize())));
  const files = new Map<string, RemoteFile>();
  for await (const file of transport.list(isWanted)) {
    if (files.set(file.name, file).size > MOST_FILES)
      throw new InboxError(
        `The inbox holds more than ${MOST_FILES.toLocaleString("en-US")} files. Move old ones away, or narrow \`files\`.`,
      );
  }
  const byName = new Intl.Collator("en", { numeric: true }).compare;
  return [...files.values()].sort((a, b) => (a.modifiedAt ?? 0) - (b.modifiedAt ?? 0) || byName(a.name, b.name));
}

/** Compares a listing with what earlier looks saw and took, and records what is new in it. */
export async function findCandidates(
  engine: Engine,
  providerId: number,
  files: readonly RemoteFile[],
): Promise<Candidate[]> {
  const { write } = engine;
  const now = await readClock(engine);
  const before = await findFiles(
    write,
    providerId,
    files.map(({ name }) => name),
  );
  await forgetMissing(write, providerId, before);
  await noteSeen(
    write,
    providerId,
    files.filter(({ name, version }) => before.get(name)?.seen_version !== version),
    now,
  );
  return files.flatMap((file) => {
    const { name, version } = file;
    const known = before.get(name);
    if (known?.taken_version === version) return [];
    const isSame = known?.seen_version === version;
    return {
      ...file,
      known: known ?? {
        provider_id: providerId,
        name,
        import_id: null,
        taken_content: null,
        taken_version: null,
        retries: 0,
      },
      stoodMs: isSame ? Math.max(now - known.seen_at, 0) : 0,
      isChanging: known !== undefined && !isSame && known.seen_version !== known.taken_version,
    };
  });
}
