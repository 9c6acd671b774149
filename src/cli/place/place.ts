import { type Command, Option } from "commander";
import type { ImportStatus, PurgeResult } from "../../generated/schema.js";
import type { FeedMethods } from "../../library/feed-types.js";
import type { Reads } from "../../library/read-types.js";
import type { Import, ImportResult, SavedMapping } from "../../library/types.js";
import { badInput } from "../../messages/errors.js";
import type { Mapping } from "../../settings/mapping.js";
import { databaseFlag, settingsFlag } from "../flags/common.js";
import type { DatabaseFlags } from "./with-app.js";

// A command works on a database that it opens itself, or through a running server.

export interface PlaceFlags extends DatabaseFlags {
  readonly server?: string;
  readonly token?: string;
}

/** What commands do, in the same way at either place. */
export interface Place extends Pick<Reads, "aggregate" | "changes" | "keyHistory">, Omit<FeedMethods, "fetch"> {
  list(
    query: { provider?: string; status?: ImportStatus; since?: string; until?: string },
    limit: number,
  ): Promise<Import[]>;
  show(id: string): Promise<ImportResult>;
  revert(id: string): Promise<Import>;
  approve(id: string): Promise<Import>;
  decline(id: string): Promise<Import>;
  purge(provider: string): Promise<PurgeResult>;
  mapping(provider: string | undefined): Promise<SavedMapping | undefined>;
  saveMapping(provider: string | undefined, mapping: Mapping): Promise<unknown>;
  deleteMapping(provider: string | undefined): Promise<unknown>;
}

export const tokenFlag = () =>
  new Option("--token <token>", "The bearer token for --server. Also CSV_INTAKE_TOKEN, which `ps` does not show.");

export const addPlaceFlags = (command: Command): Command =>
  command
    .addOption(settingsFlag())
    .addOption(databaseFlag())
    .addOption(
      new Option("--server <url>", "Ask a running server, not the database.").conflicts(["settings", "database"]),
    )
    .addOption(tokenFlag());

/** The server's address, if the flags name one. */
export function serverOf({ server, token }: PlaceFlags): string | undefined {
  if (token !== undefined && server === undefined) throw badInput("--token goes with --server.");
  return server;
}

export async function atPlace<T>(flags: PlaceFlags, work: (place: Place) => Promise<T>): Promise<T> {
  const server = serverOf(flags);
  if (server !== undefined) return work((await import("./remote.js")).remotePlace(server, flags.token));
  return (await import("./local.js")).atLocalPlace(flags, work);
}
