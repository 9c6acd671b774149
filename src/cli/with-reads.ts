import type { Client } from "../client/index.js";
import type { Reads } from "../library/read-types.js";
import { type PlaceFlags, serverOf } from "./place.js";

type CommandReads = Pick<Reads, "aggregate" | "changes" | "keyHistory">;

/** Reads from the server that the flags name, or else from the database. */
export async function withReads(flags: PlaceFlags, work: (reads: CommandReads) => Promise<void>): Promise<void> {
  const server = serverOf(flags);
  if (server !== undefined) return work(remoteReads((await import("./remote.js")).connect(server, flags.token)));
  const [{ withExistingApp }, { readsOf }] = await Promise.all([
    import("./with-app.js"),
    import("../library/reads.js"),
  ]);
  return withExistingApp(flags, (app) => work(readsOf(app)));
}

const remoteReads = (client: Client) =>
  ({
    aggregate: (query) => client.aggregate(query as Parameters<Client["aggregate"]>[0]),
    keyHistory: (query) => client.keyHistory({ ...query, key: [...query.key] }),
    changes: ({ follow, signal, ...query } = {}) =>
      follow ? client.followChanges(query, { signal }) : client.allChanges(query, { signal }),
  }) as CommandReads;
