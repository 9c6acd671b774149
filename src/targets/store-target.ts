import { untilAborted } from "../concurrency/until-aborted.js";
import type { ImportMode } from "../generated/schema.js";
import type { Address } from "./address.js";
import { hideSecrets } from "./credentials.js";
import { Delivery } from "./delivery.js";
import { splitRepeatedIds, toEntry } from "./entries.js";
import { TargetError } from "./errors.js";
import { isStoreMode, STORE_MODES } from "./modes.js";
import { type Entry, type Fault, isTransient, type Store, type StoreMode } from "./store.js";
import type { Refusal, Target, TargetColumn, TargetDocument } from "./target.js";
import { backOff, MAX_ATTEMPTS } from "./waiting.js";

const OPEN_TIMEOUT_MS = 15_000;

/** Makes a target of any store. */
export class StoreTarget implements Target {
  readonly modes = STORE_MODES;
  // Private at run time too, so that printing a target shows no password.
  readonly #store: Store;
  readonly #address: Address;

  constructor(store: Store, address: Address) {
    this.#store = store;
    this.#address = address;
  }

  async open(): Promise<this> {
    try {
      await this.#setUp(() => this.#store.prepare());
      return this;
    } catch (error) {
      await this.close();
      throw error;
    }
  }

  async declare(columns: readonly TargetColumn[], mode: ImportMode, signal: AbortSignal): Promise<string[]> {
    const known = this.#checked(mode);
    return this.#setUp(async () => (await this.#store.declare?.(columns, known)) ?? [], signal);
  }

  async write(documents: readonly TargetDocument[], given: ImportMode, signal: AbortSignal): Promise<Refusal[]> {
    const store = this.#store;
    const mode = this.#checked(given);
    const delivery = new Delivery(store, mode, signal);
    const entries: Entry[] = [];
    for (const [index, document] of documents.entries()) {
      const entry = toEntry(document, index, store.idField, mode);
      // A delete sends only the id, so its fields cannot be at fault.
      const reason = typeof entry === "string" ? entry : store.objection(mode === "DELETE" ? bare(entry) : entry);
      if (reason !== undefined) delivery.refusals.push({ index, reason });
      else if (typeof entry !== "string") entries.push(entry);
    }
    for (const group of splitRepeatedIds(entries)) {
      const fault = await delivery.deliver(group);
      if (fault) throw this.#failure(fault, delivery.written);
    }
    return delivery.refusals.sort((a, b) => a.index - b.index);
  }

  async close(): Promise<void> {
    await this.#store.close();
  }

  #checked(mode: ImportMode): StoreMode {
    if (isStoreMode(mode)) return mode;
    throw new TargetError(
      `${this.#store.name} cannot swap documents in one step. Use ${this.modes.join(", ")} instead.`,
    );
  }

  /** Runs a step that comes before any document, and again while the store is busy. */
  async #setUp<Result>(step: () => Promise<Result>, signal?: AbortSignal): Promise<Result> {
    for (let attempt = 1; ; attempt++) {
      const deadline = AbortSignal.timeout(OPEN_TIMEOUT_MS);
      try {
        return await untilAborted(deadline, step);
      } catch (error) {
        if (error instanceof TargetError) throw error;
        const fault: Fault = deadline.aborted
          ? { kind: "unreachable", reason: `no answer in ${OPEN_TIMEOUT_MS / 1000} seconds` }
          : this.#store.explain(error as Error);
        // Silence at the start is most likely a wrong address, so it is not waited out.
        if (fault.kind === "unreachable" || !isTransient(fault) || attempt === MAX_ATTEMPTS) throw this.#failure(fault);
      }
      await backOff(attempt, signal);
    }
  }

  #failure(fault: Fault, written = 0): TargetError {
    const reason = hideSecrets(fault.reason, this.#address).replace(/\s+/g, " ").slice(0, 300);
    const [problem, advice] = wording(fault);
    return new TargetError(`${this.#store.name} at ${this.#address.server} ${problem} (${reason}). ${advice}`, written);
  }
}

function bare(entry: Entry): Entry {
  return { ...entry, fields: {} };
}

function wording(fault: Fault): [problem: string, advice: string] {
  if (fault.kind === "unreachable") return ["cannot be reached", "Check that it is running, and its host and port."];
  if (fault.kind === "denied") return ["denied access", "Check the user and password, and that the user may write."];
  if (isTransient(fault)) return [`was still busy after ${MAX_ATTEMPTS} attempts`, "Try again once it has recovered."];
  return ["could not take the request", "Check the target's URL, and the store's log."];
}
