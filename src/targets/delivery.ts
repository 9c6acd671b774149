import { untilAborted } from "../concurrency/until-aborted.js";
import { holdsFields } from "./entries.js";
import { type Entry, type Fault, type Fields, isTransient, type Store, type StoreMode } from "./store.js";
import type { Refusal } from "./target.js";
import { backOff, MAX_ATTEMPTS } from "./waiting.js";

/** The sending of one batch, until each entry is written or refused. */
export class Delivery {
  readonly refusals: Refusal[] = [];
  written = 0;
  /** Entries that an earlier attempt may have written. */
  private readonly inDoubt = new Set<Entry>();

  constructor(
    private readonly store: Store,
    private readonly mode: StoreMode,
    private readonly signal: AbortSignal,
  ) {}

  /** Resolves to the fault that made it give up, if one did. */
  async deliver(entries: readonly Entry[]): Promise<Fault | undefined> {
    let pending = entries;
    let failures = 0;
    for (;;) {
      let fault: Fault | undefined;
      try {
        const faults = await untilAborted(this.signal, () => this.attempt(pending));
        const unsettled = pending.filter((entry, position) => !this.settle(entry, faults[position]));
        if (unsettled.length === 0) return undefined;
        fault = faults.find((each) => each?.kind === "denied") ?? faults.find((each) => each && isTransient(each));
        // A store that takes part of each request is slow, not down.
        if (unsettled.length < pending.length) failures = 0;
        pending = unsettled;
      } catch (error) {
        this.signal.throwIfAborted();
        fault = this.store.explain(error as Error);
        if (fault.kind === "tooLarge" || fault.kind === "malformed") return this.deliverHalves(pending, fault);
        if (fault.kind !== "busy") for (const entry of pending) this.inDoubt.add(entry);
      }
      if (!fault || !isTransient(fault) || ++failures === MAX_ATTEMPTS) return fault;
      await backOff(failures, this.signal).catch(() => this.signal.throwIfAborted());
    }
  }

  private async attempt(entries: readonly Entry[]): Promise<(Fault | undefined)[]> {
    const faults = await this.store.send(entries, this.mode);
    if (faults.length !== entries.length) throw new Error("its reply does not account for every document");

    // After a lost reply, the "duplicate" may be the entry itself, and refusing it would be false.
    const suspects = entries.filter((entry, at) => faults[at]?.kind === "duplicate" && this.inDoubt.has(entry));
    if (suspects.length === 0 || this.mode !== "APPEND") return faults;
    const stored = await this.store.read(suspects);
    const isOwn = ({ idSource, fields }: Entry, found: Fields) =>
      idSource === "generated" || holdsFields(found, this.store.asStored?.(fields) ?? fields);
    const arrived = new Set(suspects.filter((entry, at) => stored[at] && isOwn(entry, stored[at])));
    return faults.map((fault, at) => (arrived.has(entries[at]) ? undefined : fault));
  }

  /** Records the entry's fate, and returns false if it has none yet. */
  private settle(entry: Entry, fault: Fault | undefined): boolean {
    if (fault?.kind === "unsure") this.inDoubt.add(entry);
    if (fault && (isTransient(fault) || fault.kind === "denied")) return false;
    if (fault) this.refusals.push({ index: entry.index, reason: fault.reason });
    else this.written++;
    return true;
  }

  /** One oversized or malformed document fails its whole request. Halving finds it, and lets the others through. */
  private async deliverHalves(entries: readonly Entry[], fault: Fault): Promise<Fault | undefined> {
    if (entries.length === 1) {
      const problem = fault.kind === "tooLarge" ? "is too large for" : "cannot be read by";
      this.settle(entries[0], { ...fault, reason: `It ${problem} ${this.store.name} (${fault.reason}).` });
      return undefined;
    }
    const middle = entries.length >> 1;
    return (await this.deliver(entries.slice(0, middle))) ?? this.deliver(entries.slice(middle));
  }
}
