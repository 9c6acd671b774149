import { badInput, ImportFailure } from "../messages/errors.js";
import { listed, quoted } from "../messages/message.js";
import type { Mapping } from "../settings/mapping.js";
import { NameIndex, nameKey, suggestion } from "../settings/names.js";
import type { Layout } from "./layout.js";
import { likeliestName } from "./suggest/name-likeness.js";

/** What any cell can be called in a mapping, whether or not a header names it. */
export const cellName = (at: number): string => `cell ${at + 1}`;

/** Refuses a mapping that no file of this layout could take. Gives it back with each column spelled as in the settings. */
export function checkMapping(mapping: Mapping, { provider, types, schemaless }: Layout): Mapping {
  if (provider.mixed && mapping.length > 0)
    throw badInput("This provider's files mix record types, which go by position, so they take no mapping.");
  const [{ dataset, values }] = types;
  const sources = new Set<string>();
  const columns = new Map<string, string>();
  return mapping.map(({ source, column: given }) => {
    if (sources.has(source.toLowerCase())) throw badInput(`The mapping names the source ${quoted(source)} twice.`);
    sources.add(source.toLowerCase());
    if (given === null) return { source, column: null };
    const position = dataset.positions.get(given);
    // Documents take any name, and a layout may have names of its own for its expressions or transform to read.
    const own = schemaless ? given : provider.columns?.find((name) => nameKey(name) === nameKey(given));
    const column = position === undefined || schemaless ? own : dataset.columns[position].name;
    if (column === undefined) {
      const names = dataset.columns.map(({ name }) => name);
      throw badInput(`The mapping names ${quoted(given)}, which is no column. ${suggestion(given, names)}`);
    }
    if (position !== undefined && values.has(position) && own === undefined)
      throw badInput(`The mapping names ${quoted(column)}, which this provider's settings compute.`);
    const first = columns.get(column);
    if (first !== undefined)
      throw badInput(`The mapping names the column ${quoted(column)} twice: for ${listed([first, source])}.`);
    columns.set(column, source);
    return { source, column };
  });
}

/** The three ways to say where a cell goes. The import's option beats the settings, which beat what was saved. */
export interface Mappings {
  readonly option?: Mapping;
  readonly aliases?: Mapping;
  readonly saved?: Mapping;
}

/**
 * The column, or null to drop it, of each cell that a mapping names. `names` are the header's, and empty without one.
 * Only the option must match the file: the others serve every file that the provider sends.
 */
export function applyMappings(
  { option = [], aliases = [], saved = [] }: Mappings,
  names: readonly string[],
  width: number,
  line?: number,
): Map<number, string | null> {
  const chosen = new Map<number, string | null>();
  for (const mapping of [option, aliases, saved]) {
    if (mapping.length === 0) continue;
    const taken = new Set(chosen.values());
    const sources = new NameIndex<Mapping[number]>();
    for (const entry of mapping) sources.add(entry.source, entry);
    const unused = new Set(mapping);
    for (let at = 0; at < width; at++) {
      const named = names[at] ? sources.get(names[at]) : undefined;
      // `Price $` does not stand for `Price %` where the header has both.
      const isOthers = named && named.source !== names[at] && names.includes(named.source);
      const entry = sources.get(cellName(at)) ?? (isOthers ? undefined : named);
      if (!entry) continue;
      unused.delete(entry);
      if (!chosen.has(at) && (entry.column === null || !taken.has(entry.column))) chosen.set(at, entry.column);
    }
    const [lacking] = unused;
    if (lacking && mapping === option) throw lackingSource(lacking.source, names, width, line);
  }
  return chosen;
}

function lackingSource(source: string, names: readonly string[], width: number, line?: number): ImportFailure {
  const near = likeliestName(source, names);
  const hint = near ? `The closest name that it has is ${quoted(near)}` : `It has ${listed(names.filter(Boolean), 12)}`;
  const text =
    names.length === 0
      ? `The mapping names ${quoted(source)}, but the file has no header. Call its cells 'cell 1' to ${quoted(cellName(width - 1))}.`
      : `The mapping names ${quoted(source)}, which the header lacks. ${hint}.`;
  return new ImportFailure("BAD_MAPPING", text, { line, value: source });
}

/** A mapping as the option takes it, for a message. */
export const mappingText = (mapping: Mapping): string =>
  `[${mapping.map(({ source, column }) => `{ source: ${JSON.stringify(source)}, column: ${JSON.stringify(column)} }`).join(", ")}]`;
