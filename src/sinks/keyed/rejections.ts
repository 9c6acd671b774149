import type { Table } from "../../db/dataset-table.js";
import type { Engine } from "../../db/engine.js";
import { keyText } from "../../db/keys/key-text.js";
import { keysOf } from "../../db/keys/rows-by-id.js";
import { counted, listed, type Message, message } from "../../messages/message.js";
import type { Draft } from "../../pipeline/draft.js";
import type { Integer } from "../../values/value.js";

// What there is to say of rejected records in a file of the whole stock.

const KEYS_SHOWN = 20;

/** The rejected records whose keys could not be read. Any live row may be theirs. */
export class UnreadKeys {
  count = 0;
  private first: { line: number; file: string } | undefined;

  add({ line }: Draft, file: string): void {
    this.count++;
    this.first ??= { line, file };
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
