import { identityOf } from "../../db/keys/key-text.js";
import { findPopulated, type Key } from "../../db/rows/by-key.js";
import { readState } from "../../db/rows/state.js";
import type { Carried, Value } from "../../values/value.js";
import { type Entry, SPARED } from "./key-states.js";
import type { KeyedRows } from "./keyed-rows.js";
import { HASH_WORDS } from "./row-hasher.js";

/** A key that a batch of records names, itself or as the parent of one that it names. */
export class Mention {
  /** Whether a reference row has this key. It is only found out for parents. */
  isPopulated = false;

  constructor(
    readonly of: Mentions,
    readonly index: number,
    readonly key: Key,
    readonly parent: Mention | undefined,
  ) {}

  get staged(): KeyedRows {
    return this.of.staged;
  }
}

/** A deleted key, whose descendants go with it, unless they are sent after it. */
interface Deletion {
  readonly key: Key;
  /** How many changes the descendants' dataset had by then, or `unsent` if only those go that a `SYNC` did not send. */
  readonly changes: number | "unsent";
}

/** The keys that one batch of records names in one dataset. `add` them all, `load`, and then `find` each in its turn. */
export class Mentions {
  /** The ancestors' keys that were deleted, and whose stored descendants `cascade` has yet to find. */
  deletions = new Map<string, Deletion>();
  readonly descendants: Mentions[] = [];
  private list: Mention[] = [];
  private asParents = new Map<Value, Mention>();
  private hashes: Int32Array = new Int32Array(0);

  constructor(
    readonly staged: KeyedRows,
    readonly parent: Mentions | undefined,
    /** False for `default`, whose own rows the reference rows are. */
    private readonly seeksPopulated: boolean,
  ) {
    for (let above = parent; above; above = above.parent) above.descendants.push(this);
  }

  /** Adds a key, with the row that a record gives it, if any. */
  add(key: Key, row?: readonly Carried[], withAncestors = true): Mention {
    const { staged, parent, list } = this;
    if (row) staged.hasher.addRow(row);
    else staged.hasher.addKey(key);
    const mention = new Mention(this, list.length, key, withAncestors ? parent?.addParentOf(key) : undefined);
    list.push(mention);
    return mention;
  }

  /** Finds the live rows of the keys that were added, since `find` cannot wait. */
  async load(): Promise<void> {
    const { staged, list } = this;
    if (list.length === 0) return;
    const parents = [...this.asParents.values()];
    // These are not cleared: V8 chains a cleared map's table to the next, which keeps every entry alive.
    this.list = [];
    this.asParents = new Map();
    this.hashes = staged.hasher.take();
    await staged.liveKeys.load(this.hashes, (index) => list[index].key);
    if (parents.length > 0 && this.seeksPopulated && staged.populatedRuns.size > 0) {
      const { engine, table } = staged.space;
      const scope = { table, state: await readState(engine.write, { table }) };
      const keys = parents.map(({ key }) => key);
      for (const index of await findPopulated(engine, scope, keys)) parents[index].isPopulated = true;
    }
  }

  /** How the key stands now. A row whose ancestor was deleted is removed at this moment, if not before. */
  find(mention: Mention): Entry {
    const { staged, hashes } = this;
    const entry = staged.states.find(hashes, mention.index * HASH_WORDS);
    if (this.deletions.size === 0 || !this.hasLostAncestor(mention.key, entry)) return entry;
    staged.remove(entry);
    return staged.states.find(hashes, mention.index * HASH_WORDS);
  }

  /** Gives a mention another row, which it must have before `find`. */
  setRow({ index }: Mention, row: readonly Carried[]): void {
    this.staged.hasher.addRow(row);
    this.hashes.set(this.staged.hasher.take(), index * HASH_WORDS);
  }

  /** Notes that an ancestor with this key is gone. */
  follow(key: Key, changes: Deletion["changes"] = this.staged.states.changeCount): void {
    this.deletions.set(identityOf(key), { key, changes });
  }

  private addParentOf(childKey: Key): Mention {
    const key = childKey.slice(0, this.staged.table.dataset.key.length);
    const identity = key.length === 1 ? key[0] : identityOf(key);
    const mention = this.asParents.get(identity) ?? this.add(key);
    this.asParents.set(identity, mention);
    return mention;
  }

  private hasLostAncestor(key: Key, { change, state }: Entry): boolean {
    for (let above = this.parent; above; above = above.parent) {
      const changes = this.deletions.get(identityOf(key.slice(0, above.staged.table.dataset.key.length)))?.changes;
      if (changes === "unsent" ? state <= SPARED : changes !== undefined && change < changes) return true;
    }
    return false;
  }
}
