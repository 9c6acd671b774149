import DataLoader from "dataloader";
import type { App } from "../app/app.js";
import type { SourceFile } from "../files/source-file.js";
import type { Services } from "../imports/services.js";
import type { Log } from "../messages/log.js";
import type { Caller } from "./access.js";

/** What resolvers know of a request. */
export interface Context {
  readonly app: App;
  readonly services: Services;
  readonly caller: Caller;
  /** Puts the request's id on each entry. */
  readonly log: Log;
  /** Fires when the client leaves. */
  readonly signal: AbortSignal;
  readonly batches: Batches;
  /** Lends the file of an `Upload` argument for as long as the work takes. */
  withFile<T>(upload: unknown, provider: string | null | undefined, work: (file: SourceFile) => Promise<T>): Promise<T>;
  /** The address of one of our routes, with the caller's rights. */
  link(path: string, parameters?: URLSearchParams): string;
}

/** Gathers what the items of a list ask for, so that a list costs one query and not one for each item. */
export class Batches {
  private readonly loaders = new Map<unknown, Map<string, unknown>>();

  /** Calls with the same `source` and `kind` share one call of `load`. */
  load<Key, Result>(
    source: unknown,
    kind: string,
    key: Key,
    load: (keys: readonly Key[]) => Promise<Result[]> | Result[],
  ): Promise<Result> {
    const kinds = this.loaders.get(source) ?? new Map<string, unknown>();
    this.loaders.set(source, kinds);
    if (!kinds.has(kind)) kinds.set(kind, new DataLoader<Key, Result>(async (keys) => load(keys), { cache: false }));
    return (kinds.get(kind) as DataLoader<Key, Result>).load(key);
  }
}
