import type pg from "pg";
import { untilAborted } from "../../concurrency/until-aborted.js";
import { codeOf, textOf } from "../../messages/errors.js";
import type { Log } from "../../messages/log.js";
import type { Settings } from "../../settings/settings.js";
import { StorageError } from "../storage-error.js";
import { hostName } from "./address.js";
import type { Connecting } from "./connect.js";
import { Hosts, type Wanted } from "./hosts.js";
import { Pool } from "./pool.js";

/** A standby that takes longer to say how far it is, is passed over. */
const ANSWER_MS = 1000;
/** How long one that failed is left alone. */
const REST_MS = 5000;

interface Standby {
  readonly name: string;
  readonly hosts: Hosts;
  readonly pool: Pool;
  restsUntil: number;
  hasFailed: boolean;
}

/** The newest receipt tells a standby of this primary from one that has the same number in another history. */
interface Position {
  readonly id: string;
  readonly sequence: number;
  readonly receipt: string | null;
}

const POSITION = `select id, sequence, (select id from intake_commits order by at desc limit 1) as receipt
  from intake_meta`;
const HAS_REACHED = `select id, (sequence >= $1 and exists (select from intake_commits where id = $2)) as reached
  from intake_meta`;

const READ_ONLY: Wanted = ({ isWritable }) => (isWritable ? new StorageError("It is no standby") : undefined);

/**
 * Runs reads on a standby that has all that the primary had when the read was asked for, and else on the primary.
 * Asking the primary, and not remembering what this server has seen, also covers imports that landed on another server.
 */
export class Standbys {
  private readonly standbys: Standby[];
  private turn = 0;

  constructor(
    private readonly primary: Pool,
    options: Connecting,
    { size, waitSeconds }: Settings["pool"],
    private readonly log: Log | undefined,
  ) {
    const { address } = options;
    const wanted = /standby|read-only/.test(address.role) ? READ_ONLY : () => undefined;
    this.standbys = address.hosts.map((host) => {
      const hosts = new Hosts({ ...options, address: { ...address, hosts: [host] } }, wanted);
      return { name: hostName(host), hosts, pool: new Pool(hosts, size, waitSeconds), restsUntil: 0, hasFailed: false };
    });
  }

  /** The work is done again on the primary if it fails on a standby, as it does in a conflict with recovery. */
  async use<T>(work: (client: pg.Client) => Promise<T>, signal?: AbortSignal): Promise<T> {
    const standby = await this.findCurrent(signal);
    try {
      if (standby) return await standby.pool.use(work, signal);
    } catch (error) {
      // What took too long there would only burden the primary.
      if (signal?.aborted || codeOf(error) === "57014") throw error;
    }
    return this.primary.use(work, signal);
  }

  async close(): Promise<void> {
    await Promise.all(this.standbys.map(({ pool, hosts }) => pool.close().then(() => hosts.close())));
  }

  private async findCurrent(signal: AbortSignal | undefined): Promise<Standby | undefined> {
    const awake = this.standbys.filter(({ restsUntil }) => restsUntil <= performance.now());
    if (awake.length === 0) return undefined;
    const [position] = (await this.primary.use((client) => client.query<Position>(POSITION), signal)).rows;
    const first = this.turn++ % awake.length;
    for (const standby of [...awake.slice(first), ...awake.slice(0, first)])
      if (await this.hasReached(standby, position)) return standby;
    return undefined;
  }

  private async hasReached(standby: Standby, { id, sequence, receipt }: Position): Promise<boolean> {
    const late = AbortSignal.timeout(ANSWER_MS);
    const ask = (client: pg.Client) => client.query<{ id: string; reached: number }>(HAS_REACHED, [sequence, receipt]);
    try {
      const [found] = (await untilAborted(late, () => standby.pool.use(ask, late))).rows;
      if (found.id !== id) throw new Error("It holds another database");
      if (standby.hasFailed) this.log?.info({ standby: standby.name }, "standby is back");
      standby.hasFailed = false;
      return found.reached === 1;
    } catch (error) {
      if (!standby.hasFailed) this.log?.warn({ standby: standby.name, cause: textOf(error) }, "standby passed over");
      standby.hasFailed = true;
      standby.restsUntil = performance.now() + REST_MS;
      return false;
    }
  }
}
