import { ImportFailure } from "../messages/errors.js";
import { listed, type Message, message, quoted } from "../messages/message.js";
import { closest } from "../settings/names.js";
import type { Column } from "../settings/settings.js";
import type { Layout } from "./layout.js";
import type { Past } from "./past.js";
import type { Suggestion } from "./suggest/matcher.js";
import { likeliestName } from "./suggest/name-likeness.js";

/** The columns that a file has no cell for, and what it has in their place. */
export interface Lack {
  readonly missing: readonly Column[];
  readonly names: readonly string[];
  readonly dropped: readonly string[];
  readonly suggestions: readonly Suggestion[];
  /** Those whose name, and not only whose values, a dropped cell is like. */
  readonly renamed: readonly Column[];
  /** The header's line, if cells go by its names. */
  readonly line: number | undefined;
  /** Set if the file changes rows, which keep the values that it does not carry. */
  readonly isPartial: boolean;
}

const question = ({ source, column }: Pick<Suggestion, "source" | "column">): string =>
  ` Is ${quoted(source)} meant to be ${quoted(column)}?`;

const SAY_SO = " If so, say it with the option mapping.";

export function lacksRequired(column: Column, { names, dropped, suggestions, line }: Lack): ImportFailure {
  const meant = suggestions.find((one) => one.column === column.name)?.source;
  const near = likeliestName(column.name, dropped);
  const hint =
    meant && meant !== near
      ? question({ source: meant, column: column.name })
      : near
        ? ` The closest name that it has is ${quoted(near)}.`
        : ` It has ${listed(names.filter(Boolean), 12)}.`;
  const text =
    line === undefined
      ? `The required column ${quoted(column.name)} is not among those of this file's layout: ${listed(names)}.`
      : `The header lacks the required column ${quoted(column.name)}.${hint} Add the column, rename it, or set the option mapping.`;
  return new ImportFailure("MISSING_COLUMN", text, { line, column: column.name });
}

/** A column that the provider filled last time has a warning of its own. The others share a message. */
export function lacksOptional(lack: Lack, { provider, types }: Layout, { last, rows }: Past): Message[] {
  const { missing, dropped, suggestions, line, isPartial } = lack;
  const [{ dataset }] = types;
  const hintsFor = (columns: readonly Column[]) =>
    suggestions.filter(({ column }) => columns.some(({ name }) => name === column));
  const result = (columns: readonly Column[]) =>
    isPartial
      ? "Rows that are updated keep those values."
      : columns.some((column) => column.default !== undefined)
        ? "Each is left empty, or gets its default."
        : "Those values are left empty.";
  const wasFilled = (column: Column) => {
    const position = dataset.columns.indexOf(column);
    return last?.columns.includes(column.name) && (rows.length === 0 || rows.some((row) => row[position] !== null));
  };
  // A file of changes may carry any of the columns, so there only a name in a column's place is a sign.
  const lost = missing.filter((column) => wasFilled(column) && (!isPartial || hintsFor([column]).length > 0));
  const others = missing.filter((column) => !lost.includes(column));
  const spare = dropped.filter((name) => !suggestions.some(({ source }) => source === name));
  const messages = lost.map((column) => {
    const source = hintsFor([column])[0]?.source;
    const isNew = (name: string) => !last?.header?.includes(name);
    const candidates = spare.some(isNew) ? spare.filter(isNew) : spare;
    const near = likeliestName(column.name, candidates) ?? closest(column.name, candidates);
    const hint = source
      ? question({ source, column: column.name }) + SAY_SO
      : near && ` Of the columns that are dropped, the likeliest is ${quoted(near)}.`;
    const text = `The header lacks ${quoted(column.name)}, which this provider's last file filled. ${result([column])}${hint ?? ""}`;
    return { ...message("WARNING", "MISSING_COLUMN", text, { line }), column: column.name };
  });
  if (others.length === 0) return messages;

  const hints = hintsFor(others);
  const isPromised =
    !isPartial && provider.columns?.some((name) => others.includes(dataset.columns[dataset.positions.get(name) ?? -1]));
  const text = `The header lacks ${listed(others.map(({ name }) => name))}. ${result(others)}${hints.slice(0, 10).map(question).join("")}${hints.length > 0 ? SAY_SO : ""}`;
  const severity = isPromised || others.some((column) => lack.renamed.includes(column)) ? "WARNING" : "INFO";
  const column = others.length === 1 ? others[0].name : undefined;
  return [...messages, { ...message(severity, "MISSING_COLUMN", text, { line }), column }];
}
