import { randomUUID } from "node:crypto";
import { setTimeout } from "node:timers/promises";
import { codeOf, textOf } from "../../messages/errors.js";
import { isOutage, StorageError } from "../storage-error.js";
import type { Hosts } from "./hosts.js";
import type { Session } from "./session.js";

const RETRY_MS = 200;
const SWEEP_EVERY = 100;
const NOW = "(extract(epoch from clock_timestamp()) * 1000)::bigint";
const SWEEP = `delete from intake_commits where id in (select id from intake_commits
  where at < (extract(epoch from now() - interval '1 day') * 1000)::bigint limit 1000 for update skip locked);`;

/**
 * Commits transactions so that their fate can be found out when the answer is lost. Each leaves a receipt in
 * `intake_commits`. PostgreSQL's own `pg_xact_status` would not do: a promoted standby gives out again the ids of
 * transactions that it never heard of.
 */
export class Commits {
  private count = 0;

  constructor(
    private readonly hosts: Hosts,
    private readonly failoverSeconds: number,
    private readonly closing: AbortSignal,
  ) {}

  /** Rejects only if the transaction did not commit, or with `COMMIT_UNKNOWN` if the database stayed away. */
  async commit(session: Session): Promise<void> {
    const id = randomUUID();
    const sweep = this.count++ % SWEEP_EVERY === 0 ? SWEEP : "";
    const receipt = `insert into intake_commits (id, landed, at) select '${id}', 1, ${NOW}
      where pg_current_xact_id_if_assigned() is not null;`;
    try {
      await session.end(`${receipt} ${sweep} commit`);
    } catch (error) {
      if (!isOutage(error) || !(await this.hasLanded(id))) throw error;
    }
  }

  private async hasLanded(id: string): Promise<boolean> {
    const deadline = performance.now() + this.failoverSeconds * 1000;
    for (;;) {
      try {
        return await this.settle(id);
      } catch (error) {
        if (performance.now() > deadline || this.closing.aborted)
          throw new StorageError(`The answer to a commit was lost: ${textOf(error)}`, "COMMIT_UNKNOWN");
        await setTimeout(RETRY_MS);
      }
    }
  }

  /**
   * Writing the receipt waits for a commit that is under way, and makes one that is still on the wire fail. It also
   * waits for a synchronous standby, which the first commit may have been kept from doing.
   */
  private async settle(id: string): Promise<boolean> {
    // Not from the pool, all of whose connections may be waiting here.
    const session = await this.hosts.connect();
    try {
      const [{ landed }] = await session.query<{ landed: number }>(
        `insert into intake_commits (id, landed, at) values ($1, 0, ${NOW})
        on conflict (id) do update set at = excluded.at returning landed`,
        [id],
      );
      return landed === 1;
    } catch (error) {
      // The table is missing if the transaction that was lost would have made it.
      if (codeOf(error) === "42P01") return false;
      throw error;
    } finally {
      void session.close();
    }
  }
}
