import type { ImportMode } from "../generated/schema.js";
import { type Address, parseAddress, type TargetKind, type TargetOptions } from "./address.js";
import { arangodbStore } from "./arangodb.js";
import { couchdbStore } from "./couchdb.js";
import { elasticsearchStore } from "./elasticsearch.js";
import { STORE_MODES, TERMINAL_MODES } from "./modes.js";
import { mongodbStore } from "./mongodb.js";
import type { Store } from "./store.js";
import { StoreTarget } from "./store-target.js";
import type { Target } from "./target.js";
import { openTerminal } from "./terminal.js";

export { describeTarget, type TargetKind, type TargetOptions } from "./address.js";
export { TargetClosed, TargetError } from "./errors.js";

const STORES: Record<TargetKind, (address: Address) => Promise<Store>> = {
  couchdb: couchdbStore,
  mongodb: mongodbStore,
  elasticsearch: elasticsearchStore,
  arangodb: arangodbStore,
};

/** The modes of the target at a URL, without reaching it. A bad URL throws a `TargetError`. */
export function modesOf(url: string, options: TargetOptions = {}): readonly ImportMode[] {
  if (url === "-") return TERMINAL_MODES;
  parseAddress(url, options);
  return STORE_MODES;
}

/**
 * Opens the terminal (`-`) or the store that the URL names, and creates its database, index or collection if that is
 * missing. A bad URL, a missing driver, an unreachable store and bad credentials each throw a `TargetError`.
 */
export async function openTarget(url: string, options: TargetOptions = {}): Promise<Target> {
  if (url === "-") return openTerminal(process.stdout);
  const address = parseAddress(url, options);
  return new StoreTarget(await STORES[address.kind](address), address).open();
}
