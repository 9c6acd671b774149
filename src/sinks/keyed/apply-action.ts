import { quoted } from "../../messages/message.js";
import { type Draft, note } from "../../pipeline/draft.js";
import type { Action } from "../../settings/settings.js";
import type { Carried, Value } from "../../values/value.js";
import { keyText } from "./key-text.js";
import { type Entry, sameValues } from "./keyed-rows.js";

/** One row of a record, with the entry of its key. */
export interface Step {
  readonly entry: Entry;
  readonly row: Carried[];
}

export interface Applying {
  readonly file: number;
  readonly rejectsMissing: boolean;
  /** Where the row that an entry now has came from: "line 7", or "line 7 of import 3". */
  placeOf(entry: Entry): string;
}

/** Applies one record to the batch's entries: all of its rows, or none if one of them is refused. */
export function applyAction(record: Draft, action: Action, steps: readonly Step[], applying: Applying): void {
  const earlier = steps.length > 1 ? new Set<Entry>() : undefined;
  const allowed = steps.filter(({ entry, row }) => {
    const exists = earlier?.has(entry) ? action !== "delete" : entry.values !== undefined;
    const isAllowed = check(record, action, entry, row, exists, applying);
    if (isAllowed) earlier?.add(entry);
    return isAllowed;
  });
  if (allowed.length === 0) record.fate ??= "skipped";
  if (record.fate === "rejected") for (const { entry } of steps) entry.staged.spare(entry);
  if (record.fate) return;
  for (const { entry, row } of allowed) {
    if (action === "delete") {
      entry.staged.deleted.add(entry);
      remove(entry);
    } else write(entry, row, record.line, applying.file);
  }
}

function check(
  record: Draft,
  action: Action,
  entry: Entry,
  row: Carried[],
  exists: boolean,
  applying: Applying,
): boolean {
  if (exists && action !== "insert") return true;
  const { name: dataset, columns, key } = entry.staged.table.dataset;
  const { parent } = entry;
  const textOf = (of: Entry) => keyText(of.staged.table.dataset, of.key);
  const about = () => ({ dataset, column: columns[key[key.length - 1]].name, value: textOf(entry) });
  const missing = applying.rejectsMissing ? "ERROR" : "WARNING";
  if (exists) {
    const place = entry.values ? applying.placeOf(entry) : "this line";
    const advice = entry.isLive ? "To change that row, send the file as an upsert." : "Keep one of the two.";
    note(
      record,
      "ERROR",
      "DUPLICATE_KEY",
      `The key ${quoted(textOf(entry))} is already on ${place}. ${advice}`,
      about(),
    );
  } else if (action === "update" || action === "delete") {
    note(
      record,
      missing,
      "MISSING_ROW",
      `There is no row with the key ${quoted(textOf(entry))} to ${action}.`,
      about(),
    );
  } else if (parent && !canBeParent(parent)) {
    entry.staged.spare(entry);
    const text = `There is no ${quoted(textOf(parent))} in ${parent.staged.table.dataset.name}, so this row was not stored. Send a parent before its children.`;
    note(record, missing, "MISSING_PARENT", text, { ...about(), column: columns[key[0]].name });
  } else {
    const lacking =
      action === "insert"
        ? undefined
        : columns.find((column, at) => row[at] === undefined && column.required && column.default === undefined);
    if (!lacking) return true;
    note(record, "ERROR", "REQUIRED", "This column is required for a new row, and the file does not carry it.", {
      dataset,
      column: lacking.name,
    });
  }
  return false;
}

/** A row that a `SYNC` spares stays only if its own parent does. */
const canBeParent = ({ values, isPopulated, isSpared, staged, parent }: Entry): boolean =>
  values !== undefined || isPopulated || (isSpared && staged.syncs && (!parent || canBeParent(parent)));

function write(entry: Entry, row: Carried[], line: number, file: number): void {
  const { staged, values: old } = entry;
  const { columns } = staged.table.dataset;
  for (let at = 0; at < row.length; at++) {
    if (row[at] === undefined) row[at] = old ? old[at] : (columns[at].default ?? null);
  }
  const values = row as Value[];
  if (old && sameValues(old, values)) {
    staged.counts.unchanged++;
    return;
  }
  entry.values = values;
  entry.line = line;
  entry.file = file;
  entry.isLive = false;
  staged.changed.delete(entry);
  staged.changed.add(entry);
}

function remove(entry: Entry): void {
  if (entry.values || entry.isSpared) entry.staged.changed.add(entry);
  entry.values = undefined;
  entry.isSpared = false;
  for (const child of entry.children ?? []) remove(child);
}
