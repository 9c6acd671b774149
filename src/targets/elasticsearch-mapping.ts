import type { estypes } from "@elastic/elasticsearch";
import { quoted } from "../messages/message.js";
import type { Encoding } from "../values/type-descriptor.js";
import type { TargetColumn } from "./target.js";

type Mapping = estypes.MappingTypeMapping;

/** JSON has none: its first value tells whether it is an object, a list of words or a number. */
const FIELDS: Partial<Record<Encoding, estypes.MappingProperty>> = {
  // As the store maps text by itself, unless the first value looks like a date.
  text: { type: "text", fields: { keyword: { type: "keyword", ignore_above: 256 } } },
  integer: { type: "long" },
  float: { type: "double" },
  flag: { type: "boolean" },
  day: { type: "date" },
  instant: { type: "date" },
};

const WHOLE_TYPES = ["long", "integer", "short", "byte", "unsigned_long"];

/** For numbers of no declared type, inside JSON or from a transform. A first `20` must not make the field whole. */
const OWN_TEMPLATES = ["long", "double"].map((type) => ({
  [`csv_intake_${type}`]: { match_mapping_type: type, mapping: { type: "double" } },
})) as NonNullable<Mapping["dynamic_templates"]>;

/** What to add to an index's mapping. Nothing, if it is complete or its owner has rules for new fields. */
export function missingMapping(mapping: Mapping, columns: readonly TargetColumn[]): Mapping | undefined {
  const templates = (mapping.dynamic_templates ?? []).flatMap(Object.keys);
  if (String(mapping.dynamic ?? true) !== "true" || templates.some((name) => !name.startsWith("csv_intake_")))
    return undefined;
  const missing = columns.filter(({ name, encoding }) => FIELDS[encoding] && name !== "_id" && !fieldOf(mapping, name));
  if (missing.length === 0 && mapping.properties) return undefined;
  return {
    properties: Object.fromEntries(missing.map(({ name, encoding }) => [name, FIELDS[encoding] ?? {}])),
    dynamic_templates: mapping.properties ? undefined : OWN_TEMPLATES,
  };
}

/** A field that is mapped as whole takes 20.5 without a word, and then finds, sorts and sums it as 20. */
export function mappingWarnings(mapping: Mapping, columns: readonly TargetColumn[]): string[] {
  return columns.flatMap(({ name, encoding }) => {
    const type = fieldOf(mapping, name)?.type ?? "";
    if (encoding !== "float" || !WHOLE_TYPES.includes(type)) return [];
    return `The index maps ${quoted(name)} as ${type}, so searches and sums ignore its decimals. Load into a new index to have it mapped as double.`;
  });
}

/** The store reads a dot in a name as a step into an object. */
function fieldOf({ properties }: Mapping, name: string): estypes.MappingProperty | undefined {
  const [first, ...rest] = name.split(".");
  const field = properties && Object.hasOwn(properties, first) ? properties[first] : undefined;
  return field && rest.length > 0 ? fieldOf(field as Mapping, rest.join(".")) : field;
}
