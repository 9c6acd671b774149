import { Repeating } from "../../concurrency/repeating.js";
import { codeOf, textOf } from "../../messages/errors.js";
import { isOutage, StorageError } from "../storage-error.js";
import { type Host, hostName } from "./address.js";
import { type Connecting, connect, isSilence } from "./connect.js";
import type { Server, Session } from "./session.js";

/** Once one host has answered as it should, the others get this long to say that they were promoted after it. */
const RIVAL_MS = 1000;
/** Work that takes longer than this makes us ask whether its server is still there. */
const STALL_MS = 2000;

/** Says what is wrong with a server, if it is not of the kind that is wanted. */
export type Wanted = (server: Server) => StorageError | undefined;

export const WRITABLE: Wanted = ({ isWritable, isStandby }) =>
  isWritable ? undefined : new StorageError(isStandby ? "It is a standby" : "It is set to be read-only", "25006");

/** The hosts of one URL. It connects to the one that fits, and finds the next when that one is lost. */
export class Hosts {
  private chosen: Host | undefined;
  private choosing: Promise<Host> | undefined;
  private readonly sessions = new Set<Session>();
  private readonly watch = new Repeating(
    STALL_MS / 2,
    async () => this.lookIntoStalls(),
    () => {},
  );
  private readonly probing = new Set<Host>();

  constructor(
    private readonly options: Connecting,
    private readonly wanted: Wanted,
  ) {}

  async connect(own: Pick<Connecting, "pipeline"> = {}): Promise<Session> {
    const options = { ...this.options, ...own };
    const { hosts } = options.address;
    if (hosts.length === 1) return this.open(hosts[0], options);
    const { chosen } = this;
    try {
      if (chosen) return await this.open(chosen, options);
    } catch (error) {
      if (!isOutage(error)) throw error;
      if (this.chosen === chosen) this.chosen = undefined;
    }
    return this.open(this.chosen ?? (await this.choose()), options);
  }

  close(): Promise<void> {
    return this.watch.stop();
  }

  private async open(host: Host, options: Connecting): Promise<Session> {
    const session = await connect(host, options);
    const misfit = this.wanted(session.server);
    if (misfit) {
      void session.close();
      throw misfit;
    }
    this.sessions.add(session);
    void session.closed.then(() => this.sessions.delete(session));
    return session;
  }

  private async ask(host: Host): Promise<Server> {
    const session = await connect(host, this.options);
    void session.close();
    return session.server;
  }

  private choose(): Promise<Host> {
    this.choosing ??= this.survey()
      .then((host) => {
        this.chosen = host;
        return host;
      })
      .finally(() => {
        this.choosing = undefined;
      });
    return this.choosing;
  }

  /** Asks all at once, so that a silent host delays none. An old primary that has come back loses to its successor. */
  private async survey(): Promise<Host> {
    const { hosts } = this.options.address;
    const timelines = hosts.map(() => -1);
    const failures: unknown[] = [];
    await new Promise<unknown>((done) => {
      const answers = hosts.map(async (host, at) => {
        try {
          const server = await this.ask(host);
          failures[at] = this.wanted(server);
          if (failures[at]) return;
          timelines[at] = server.timeline;
          setTimeout(done, RIVAL_MS).unref();
        } catch (error) {
          failures[at] = error;
        }
      });
      void Promise.all(answers).then(done);
    });
    const newest = Math.max(...timelines);
    if (newest >= 0) return hosts[timelines.indexOf(newest)];
    const causes = hosts.map((host, at) => `${hostName(host)}: ${textOf(failures[at])}`);
    throw new StorageError(causes.join("; "), codeOf(failures.find((one) => !isOutage(one))) ?? "CONNECTION_LOST");
  }

  /** A machine that dies closes no connection, and the system would go on sending to it for a quarter of an hour. */
  private lookIntoStalls(): void {
    const longAgo = performance.now() - STALL_MS;
    if (![...this.sessions].some(({ busySince = Number.POSITIVE_INFINITY }) => busySince < longAgo)) return;
    for (const host of this.options.address.hosts.filter((one) => !this.probing.has(one))) {
      this.probing.add(host);
      void this.probe(host).then(() => setTimeout(() => this.probing.delete(host), STALL_MS / 2).unref());
    }
  }

  /** Slow work on a server that answers is left alone. */
  private async probe(host: Host): Promise<void> {
    const own = [...this.sessions].filter((session) => session.host === host);
    const heard = own.map(({ bytesRead }) => bytesRead);
    try {
      const { isWritable, timeline, startedAt } = await this.ask(host);
      if (!isWritable || this.wanted !== WRITABLE) return;
      const isReplaced = (session: Session) =>
        session.host === host
          ? own.includes(session) && !session.isPooled && session.server.startedAt !== startedAt
          : session.server.timeline > 0 && session.server.timeline < timeline;
      this.leave([...this.sessions].filter(isReplaced), "Another server has become the primary");
    } catch (error) {
      if (isSilence(error) && own.every(({ bytesRead }, at) => bytesRead === heard[at]))
        this.leave(own, `${hostName(host)} has stopped answering`);
    }
  }

  private leave(sessions: readonly Session[], reason: string): void {
    for (const session of sessions) {
      if (session.host === this.chosen) this.chosen = undefined;
      session.drop(new StorageError(reason));
    }
  }
}
