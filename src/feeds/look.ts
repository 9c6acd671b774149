import { createHash } from "node:crypto";
import { setTimeout } from "node:timers/promises";
import { endFirstLook, findFiles, markTaken } from "../db/feeds/files.js";
import type { Db } from "../db/tables.js";
import type { SourceFile } from "../files/source-file.js";
import type { HeldFile } from "../files/spool.js";
import type { Services } from "../imports/services.js";
import { ImportFailure } from "../messages/errors.js";
import { quoted } from "../messages/message.js";
import type { Import } from "../reports/report.js";
import type { Inbox } from "../settings/inbox.js";
import { isWholeStock } from "../settings/modes.js";
import type { Provider } from "../settings/settings.js";
import { download, refuseTooLarge } from "./download.js";
import { type Candidate, findCandidates, listInbox } from "./survey.js";
import { isOurFault, TakenImports } from "./taken-imports.js";
import { openTransport } from "./transports/open-transport.js";
import { FileChanged, InboxError, type RemoteFile, type Transport, type Visit } from "./transports/transport.js";

export type InboxProvider = Provider & { readonly inbox: Inbox };

/** Puts a file in the queue of imports. `onCreate` runs in the transaction that records the import. */
export type Enqueue = (
  file: SourceFile,
  request: { readonly provider: string; readonly onCreate: (db: Db, importId: number) => Promise<void> },
) => Promise<Import>;

export interface LookOptions {
  readonly signal: AbortSignal;
  /** Set if no later look is planned, so that a file's own time must tell how long it has stood. */
  readonly isOnce?: boolean;
  /** Takes the newest files again if they failed. */
  readonly retry?: boolean;
}

/** How often a file is fetched again when this server is the cause that its import failed. */
const RETRIES = 2;
/** How long a file is watched whose own time says that it has settled, since that time may be wrong. */
const WATCH_MS = 2000;

/** A file's time, size and hash. One that was passed over has no hash, so descriptions are compared by their start. */
const contentOf = ({ modifiedAt }: RemoteFile, { size, sha256 = "" }: Pick<SourceFile, "size" | "sha256">): string =>
  [modifiedAt, size, sha256].join();

/** One look into an inbox. It fetches each file that is ready whole, queues it, and waits for its import before the next. */
export class Look {
  readonly imports: Import[] = [];
  /** New or changed files that have not been taken, oldest first. */
  waiting: Candidate[] | undefined;
  passedOverCount = 0;
  private readonly taken: TakenImports;
  private readonly settleMs: number;

  constructor(
    private readonly services: Services,
    private readonly enqueue: Enqueue,
    private readonly provider: InboxProvider,
    private readonly providerId: number,
    private readonly options: LookOptions,
  ) {
    this.taken = new TakenImports(services, providerId, options.signal);
    this.settleMs = provider.inbox.settleSeconds * 1000;
  }

  /** When the next file will have settled, if it is worth coming back for. */
  get settlesInMs(): number | undefined {
    const [next] = this.waiting ?? [];
    return next && !next.isChanging && next.stoodMs < this.settleMs ? this.settleMs - next.stoodMs : undefined;
  }

  /** `lastSource` stands for the inbox that earlier looks went to. */
  async run(lastSource: string | null): Promise<void> {
    const { inbox } = this.provider;
    this.imports.push(...(await this.taken.finishEarlier()));
    await this.taken.reopenFailed(this.options.retry === true);
    const transport = await openTransport(inbox, this.visit);
    try {
      const source = createHash("sha256")
        .update([inbox.from, ...inbox.files].join("\n"))
        .digest("hex");
      const isFirst = source !== lastSource;
      const files = await listInbox(transport, inbox);
      if (isFirst) await this.passOverOld(source, files);
      this.waiting = await findCandidates(this.services.store.engine, this.providerId, files);
      if (isFirst || this.options.isOnce) this.waiting = await this.creditAge(transport, this.waiting);
      // A file that is not ready keeps the later ones waiting, since their order matters.
      while (this.waiting.length > 0 && this.waiting[0].stoodMs >= this.settleMs) {
        const [file] = this.waiting;
        const queued = await this.take(transport, file);
        this.waiting.shift();
        if (queued) await this.follow(queued, file.name);
      }
    } catch (error) {
      if (!(error instanceof FileChanged)) throw error;
      await this.confirmChange(transport);
    } finally {
      await transport.close();
    }
  }

  private get db(): Db {
    return this.services.store.engine.write;
  }

  private get visit(): Visit {
    return {
      signal: this.options.signal,
      timeoutSeconds: this.provider.inbox.timeoutSeconds,
      hold: (name, bytes) => download(this.services, name, bytes, this.options.signal),
      lastVersion: async (name) => (await findFiles(this.db, this.providerId, [name])).get(name)?.seen_version,
    };
  }

  /** Each whole stock takes the place of the one before, so of those that were there first only the newest matters. */
  private async passOverOld(source: string, files: readonly RemoteFile[]): Promise<void> {
    const old = isWholeStock(this.provider.options.mode ?? "APPEND") ? files.slice(0, -1) : [];
    await endFirstLook(
      this.db,
      this.providerId,
      source,
      old.map((file) => ({ ...file, content: contentOf(file, file) })),
    );
    this.passedOverCount = old.length;
  }

  /** Counts a file as settled if its own time is old enough, and it does not change while it is watched for a moment. */
  private async creditAge(transport: Transport, candidates: Candidate[]): Promise<Candidate[]> {
    const { settleMs } = this;
    const seemsOld = ({ stoodMs, isChanging, modifiedAt = Number.POSITIVE_INFINITY }: Candidate) =>
      stoodMs < settleMs && !isChanging && Date.now() - modifiedAt >= settleMs;
    const old = new Map(candidates.filter(seemsOld).map(({ name, version }) => [name, version]));
    if (old.size === 0) return candidates;
    await setTimeout(Math.min(settleMs, WATCH_MS), undefined, { signal: this.options.signal });
    const again = await this.survey(transport);
    return again.map((file) => (old.get(file.name) === file.version ? { ...file, stoodMs: settleMs } : file));
  }

  /** A file that seems to change at every download, and never in the listing, would stop its feed without a word. */
  private async confirmChange(transport: Transport): Promise<void> {
    const [{ name, version }] = this.waiting ?? [];
    this.waiting = await this.survey(transport);
    if (this.waiting.some((file) => file.name === name && file.version === version))
      throw new InboxError(`What the inbox sends for ${quoted(name)} is not the file that it lists.`);
  }

  private async survey(transport: Transport): Promise<Candidate[]> {
    return findCandidates(this.services.store.engine, this.providerId, await listInbox(transport, this.provider.inbox));
  }

  /** Resolves to undefined if the file turns out to be what was taken before, as after a change of its owner. */
  private async take(transport: Transport, file: Candidate): Promise<Import | undefined> {
    const { name, version, known } = file;
    let copy: HeldFile;
    try {
      refuseTooLarge(file.size ?? 0, this.services.settings.limits);
      copy = await this.visit.hold(name, transport.read(file));
    } catch (error) {
      if (!(error instanceof ImportFailure)) throw error;
      // The import of a file that can never be fetched fails in plain sight, as one with a fault in it does.
      const open = () => {
        throw error;
      };
      return this.queue({ name, size: file.size, open }, file, { taken_content: null, retries: 0 });
    }
    try {
      const taken_content = contentOf(file, copy);
      if (known.taken_content === null || !taken_content.startsWith(known.taken_content)) {
        const isRetry = known.import_id !== null && known.taken_version === null;
        return await this.queue(copy, file, { taken_content, retries: isRetry ? known.retries - 1 : RETRIES });
      }
      await markTaken(this.db, known, { taken_version: version, taken_content });
      return undefined;
    } finally {
      await copy.release();
    }
  }

  /** The import and the mark on its file are written together, which is what takes each version exactly once. */
  private queue(
    source: SourceFile,
    { known, version }: Candidate,
    marks: { taken_content: string | null; retries: number },
  ): Promise<Import> {
    this.options.signal.throwIfAborted();
    const onCreate = async (db: Db, import_id: number) => {
      const taking = { ...marks, taken_version: version, import_id, fetched_by: this.services.leaseId };
      if (!(await markTaken(db, known, taking))) throw new FileChanged();
    };
    return this.enqueue(source, { provider: this.provider.id, onCreate });
  }

  private async follow(queued: Import, name: string): Promise<void> {
    const outcome = await this.taken.outcomeOf(Number(queued.id));
    if (!outcome) throw new InboxError(`The provider was purged while ${quoted(name)} was being imported.`);
    this.imports.push(outcome);
    const [file] = (await findFiles(this.db, this.providerId, [name])).values();
    if (isOurFault(outcome) && file.retries > 0)
      throw new InboxError(
        `The import of ${quoted(name)} failed through no fault of the file, which will be fetched again.`,
      );
  }
}
