import { randomBytes } from "node:crypto";
import type { Entry, Fields, StoreMode } from "./store.js";
import type { TargetDocument } from "./target.js";

/** Ids laid out as MongoDB's ObjectId. They ascend, which keeps file order and is kind to a store's index. */
function* generateIds(): Generator<string, never> {
  for (;;) {
    const prefix = Math.floor(Date.now() / 1000).toString(16) + randomBytes(5).toString("hex");
    for (let count = 0; count <= 0xffffff; count++) yield prefix + count.toString(16).padStart(6, "0");
  }
}

const generatedIds = generateIds();

/** Settles a document's id: the key, else the body's own id field, else a new one. A string says why it cannot. */
export function toEntry(document: TargetDocument, index: number, idField: string, mode: StoreMode): Entry | string {
  const { [idField]: given, ...fields } = document.body;
  const own = given ?? "";
  if (typeof own !== "string" && typeof own !== "number") return `Its ${idField} must be text or a number.`;

  const { id } = document;
  if (id === "") return "Its key is empty, and an id cannot be.";
  if (id !== undefined && own !== "" && String(own) !== id) return `Its ${idField} "${own}" is not its key "${id}".`;
  if (own !== "") return { index, id: String(own), idSource: "body", fields };
  if (id !== undefined) return { index, id, idSource: "key", fields };
  if (mode !== "APPEND") return `${mode} needs an id. Give the dataset a key, or the document an ${idField}.`;
  return { index, id: generatedIds.next().value, idSource: "generated", fields };
}

/** Ids from bodies may repeat within a batch, and stores differ on which one wins. So repeats go in later requests. */
export function splitRepeatedIds(entries: readonly Entry[]): Entry[][] {
  const seen = new Map<string, number>();
  const groups: Entry[][] = [];
  for (const entry of entries) {
    const repeat = seen.get(entry.id) ?? 0;
    seen.set(entry.id, repeat + 1);
    groups[repeat] ??= [];
    groups[repeat].push(entry);
  }
  return groups;
}

/** Whether `stored` already has each of the entry's values. They are compared as JSON, as most stores keep them. */
export function holdsFields(stored: Fields, fields: Fields): boolean {
  return Object.entries(fields).every(
    ([name, value]) => value === undefined || JSON.stringify(stored[name]) === JSON.stringify(value),
  );
}
