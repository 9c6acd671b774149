import type { Table } from "../../db/dataset-table.js";
import type { Engine } from "../../db/engine.js";
import { keyText } from "../../db/keys/key-text.js";
import { keysOf } from "../../db/keys/rows-by-id.js";
import type { Key } from "../../db/rows/by-key.js";
import { counted, listed, type Message, message } from "../../messages/message.js";
import type { Integer } from "../../values/value.js";
import type { Work } from "./apply-action.js";
import { SPARED } from "./key-states.js";
import type { Mentions } from "./mentions.js";

// What there is to say of rejected records in a file of the whole stock.

const KEYS_SHOWN = 20;
/** Past this many, doubtful keys count as unread. */
const MOST_DOUBTS = 1000;
const MISSHAPEN: readonly Message["code"][] = ["TOO_FEW_CELLS", "TOO_MANY_CELLS", "RECORD_JOINED"];

interface Place {
  readonly line: number;
  readonly file: string;
}

/** The rejected records whose keys could not be read. Any live row may be theirs. */
export class UnreadKeys {
  count = 0;
  private first: Place | undefined;
  private readonly doubts: (Place & { readonly keys: readonly (readonly [Mentions, Key])[] })[] = [];

  /** The keys of a rejected record with the wrong number of cells may be cut off, or be other cells. */
  doubtMisshapen(work: readonly Work[], file: string): void {
    for (const { record, steps } of work) {
      const { fate, line, notes } = record;
      if (fate !== "rejected" || !notes?.some(({ code }) => MISSHAPEN.includes(code))) continue;
      if (this.doubts.length >= MOST_DOUBTS) this.add({ line, file });
      // The keys are copied, since a slice of text would keep its whole batch in memory.
      else
        this.doubts.push({ line, file, keys: steps.map(({ mention }) => [mention.of, structuredClone(mention.key)]) });
    }
  }

  /** After the last record: a doubtful key is believed only if it has a live row that no stored record has named. */
  async settleDoubts(): Promise<void> {
    for (const { keys, ...place } of this.doubts.splice(0)) {
      let isBelieved = true;
      for (const [mentions, key] of keys) {
        const mention = mentions.add(key, undefined, false);
        await mentions.load();
        isBelieved &&= mentions.find(mention).state === SPARED;
      }
      if (!isBelieved) this.add(place);
    }
  }

  add(place: Place): void {
    this.count++;
    if (!this.first || (place.file === this.first.file && place.line < this.first.line)) this.first = place;
  }

  /** For a `SYNC`, which has left this many rows that the file does not name. */
  nothingRemoved(left: number): Message {
    const stay = left > 0 ? ` That leaves ${counted(left, "row")} that the file does not name.` : "";
    const advice = "Correct the file and send all of it again.";
    return this.warning("NOTHING_REMOVED", `No row was removed, since ${this.cause()}.${stay} ${advice}`);
  }

  /** For a `REPLACE` that removes rows. */
  mayBeRemoved(): Message {
    const text = `Some of the removed rows may still be in the file, since ${this.cause()}. The mode SYNC would keep them.`;
    return this.warning("REJECTED_ROWS_REMOVED", text);
  }

  private cause(): string {
    return this.count === 1
      ? "the key of this rejected record cannot be read"
      : `the keys of ${counted(this.count, "rejected record")} cannot be read, of which this is the first`;
  }

  private warning(code: Message["code"], text: string): Message {
    return { ...message("WARNING", code, text, { line: this.first?.line }), file: this.first?.file };
  }
}

/** The live rows that only records which were not stored have named. */
export class Spared {
  count = 0;
  readonly shown: Integer[] = [];

  add(id: Integer): void {
    if (this.count++ < KEYS_SHOWN) this.shown.push(id);
  }
}

/** Names the live rows that a `REPLACE` removes only because their records were rejected, if there are any. */
export async function lostToRejection(engine: Engine, table: Table, { count, shown }: Spared): Promise<Message[]> {
  if (count === 0) return [];
  const { dataset } = table;
  const keys = (await keysOf(engine, table, shown)).map((key) => keyText(dataset, key));
  const more = count > keys.length ? ` and ${(count - keys.length).toLocaleString("en-US")} more` : "";
  const cause = count === 1 ? "was removed because its record was" : "were removed because their records were";
  const text = `${counted(count, "live row")} of ${dataset.name} ${cause} rejected: ${listed(keys)}${more}. Send the corrected records, or use the mode SYNC, which keeps such rows.`;
  return [message("WARNING", "REJECTED_ROWS_REMOVED", text, { dataset: dataset.name })];
}
