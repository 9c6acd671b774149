import { identityOf, keyText } from "../../db/keys/key-text.js";
import type { Key } from "../../db/rows/by-key.js";
import { quoted } from "../../messages/message.js";
import { type Draft, note } from "../../pipeline/draft.js";
import type { Action } from "../../settings/settings.js";
import type { Carried } from "../../values/value.js";
import { type Entry, SPARED, UNTOUCHED } from "./key-states.js";
import type { KeyedRows } from "./keyed-rows.js";
import type { Mention } from "./mentions.js";
import type { OldValues } from "./old-values.js";

/** One row of a record, with its key. */
export interface Step {
  readonly mention: Mention;
  readonly row: readonly Carried[];
}

/** One record of a keyed dataset. */
export interface Work {
  readonly record: Draft;
  readonly action: Action;
  readonly steps: readonly Step[];
}

export interface Applying {
  readonly file: number;
  readonly rejectsMissing: boolean;
  nameOf(file: number): string;
}

/** Applies one record: all of its rows, or none if one of them is refused. `old` is needed if a row leaves columns out. */
export function applyAction({ record, action, steps }: Work, applying: Applying, old: OldValues | undefined): void {
  const earlier = steps.length > 1 ? new Set<string>() : undefined;
  const allowed = record.fate
    ? []
    : steps.filter((step) => {
        const identity = earlier && identityOf(step.mention.key);
        const isAllowed = check(record, action, step, identity !== undefined && earlier?.has(identity), applying);
        if (isAllowed && identity !== undefined) earlier?.add(identity);
        return isAllowed;
      });
  if (allowed.length === 0) record.fate ??= "skipped";
  if (record.fate === "rejected") for (const { mention } of steps) spare(mention);
  if (record.fate) return;
  for (const { mention, row } of allowed) {
    const { of, staged } = mention;
    if (action === "delete") {
      staged.remove(of.find(mention));
      for (const descendant of of.descendants) descendant.follow(mention.key);
      continue;
    }
    const whole = old?.complete(mention, row) ?? row;
    staged.write(of.find(mention), whole, 0, record.line, applying.file);
    old?.remember(mention, whole);
  }
}

const spare = (mention: Mention): void => mention.staged.spare(mention.of.find(mention));

export function subjectOf({ table: { dataset } }: KeyedRows, key: Key) {
  const column = dataset.columns[dataset.key[dataset.key.length - 1]].name;
  return { dataset: dataset.name, column, value: keyText(dataset, key) };
}

/** Rejects a record that would insert a key which has a row. */
export function refuseDuplicate(record: Draft, staged: KeyedRows, key: Key, entry: Entry, applying: Applying): void {
  const isLive = staged.exists(entry) && entry.state === UNTOUCHED;
  const subject = subjectOf(staged, key);
  const advice = isLive ? "To change that row, send the file as an upsert." : "Keep one of the two.";
  const text = `The key ${quoted(subject.value)} is already on ${placeOf(staged, entry, applying)}. ${advice}`;
  note(record, "ERROR", "DUPLICATE_KEY", text, subject);
}

/** Where the row that a key now has came from. If it has none yet, the record itself repeats the key. */
function placeOf(staged: KeyedRows, entry: Entry, applying: Applying): string {
  const { line, file } = entry;
  if (!staged.exists(entry)) return "this line";
  if (entry.state === UNTOUCHED) return `line ${line} of import ${staged.liveKeys.importOf(entry.liveRun)}`;
  return file === applying.file ? `line ${line}` : `line ${line} of ${quoted(applying.nameOf(file))}`;
}

/** `isRepeat` says that an earlier row of the same record has the same key. */
function check(record: Draft, action: Action, step: Step, isRepeat: boolean | undefined, applying: Applying): boolean {
  const { mention, row } = step;
  const { staged, parent, key } = mention;
  const entry = mention.of.find(mention);
  const exists = isRepeat ? action !== "delete" : staged.exists(entry);
  if (exists && action !== "insert") return true;
  const { dataset } = staged.table;
  const missing = applying.rejectsMissing ? "ERROR" : "WARNING";
  if (exists) refuseDuplicate(record, staged, key, entry, applying);
  else if (action === "update" || action === "delete") {
    const subject = subjectOf(staged, key);
    note(
      record,
      missing,
      "MISSING_ROW",
      `There is no row with the key ${quoted(subject.value)} to ${action}.`,
      subject,
    );
  } else if (parent && !canBeParent(parent)) {
    spare(mention);
    const above = parent.staged.table.dataset;
    const text = `There is no ${quoted(keyText(above, parent.key))} in ${above.name}, so this row was not stored. Send a parent before its children.`;
    const column = dataset.columns[dataset.key[0]].name;
    note(record, missing, "MISSING_PARENT", text, { ...subjectOf(staged, key), column });
  } else {
    const lacking =
      action === "insert"
        ? undefined
        : dataset.columns.find(
            (column, at) => row[at] === undefined && column.required && column.default === undefined,
          );
    if (!lacking) return true;
    note(record, "ERROR", "REQUIRED", "This column is required for a new row, and the file does not carry it.", {
      dataset: dataset.name,
      column: lacking.name,
    });
  }
  return false;
}

/** A row that a `SYNC` spares stays only if its own parent does. */
function canBeParent(mention: Mention): boolean {
  const { staged, parent } = mention;
  const entry = mention.of.find(mention);
  if (mention.isPopulated || staged.exists(entry)) return true;
  return entry.state === SPARED && staged.role === "syncs" && (!parent || canBeParent(parent));
}
