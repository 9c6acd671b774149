import type { ImportOptions } from "../settings/import-options.js";
import { nameKey } from "../settings/names.js";
import type { Header } from "./header.js";
import type { Expected } from "./layout.js";
import { cellName } from "./mapping.js";
import { namesIn } from "./table/find-table.js";

/** What each of a file's cells is called, which says where it goes. */
export interface Naming {
  /** A mapping's column, or else the header's name if that is known, or else the layout's. */
  readonly names: readonly string[];
  /** The cells that neither a mapping nor the header names, so that they go by position. */
  readonly positional: readonly number[];
  /** Set if the file is just as wide as the key, which is then all that it carries. */
  readonly isKeyOnly: boolean;
}

export interface Cells {
  readonly header: Header | undefined;
  readonly width: number;
  /** Whether the header's own names count. */
  readonly byName: boolean;
  readonly mapped: ReadonlyMap<number, string | null>;
}

export function nameCells(
  { header, width, byName, mapped }: Cells,
  expected: Expected,
  options: ImportOptions,
): Naming {
  const { provider, types } = expected.layout;
  const { key, positions } = types[0].dataset;
  const keyNames = expected.names.filter((name) => key.includes(positions.get(name) ?? -1));
  const isPartial = options.mode === "UPSERT" || options.mode === "DELETE";
  const isKeyOnly = isPartial && !provider.mixed && width === keyNames.length;
  const usual = byName && header ? namesIn(header, expected).slice(0, width) : isKeyOnly ? keyNames : expected.names;
  const all = Array.from({ length: width }, (_, at) => at);
  const positional = byName ? [] : all.filter((at) => !mapped.has(at));
  if (mapped.size === 0) return { names: usual, positional, isKeyOnly };

  const meaning = (name: string) => positions.get(name) ?? nameKey(name);
  const taken = new Set([...mapped.values()].flatMap((column) => (column === null ? [] : [meaning(column)])));
  const names = all.map((at) => {
    const name = mapped.has(at) ? mapped.get(at) : usual[at];
    if (name && (mapped.has(at) || !taken.has(meaning(name)))) return name;
    // A cell that is dropped keeps its name, unless that would lead it back to a column.
    const own = header?.names[at] ?? "";
    return own === "" || expected.knownNames([own]) > 0 ? cellName(at) : own;
  });
  return { names, positional, isKeyOnly };
}
